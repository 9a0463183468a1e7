#include "attributes.h"
#include "symbols.h"

#include "clang/Basic/DiagnosticSema.h"
#include "clang/Sema/ParsedAttr.h"
#include "clang/Sema/Sema.h"

namespace grafter {
namespace {

struct AttributeNames {
  Annotation Kind;
  const char *Gnu, *Scoped, *Bare;
};

constexpr AttributeNames AllAttributes[] = {
    {Annotation::Tree, "grafter_tree", "grafter::tree", "tree"},
    {Annotation::Child, "grafter_child", "grafter::child", "child"},
    {Annotation::Owned, "grafter_owned", "grafter::owned", "owned"},
    {Annotation::Traversal, "grafter_traversal", "grafter::traversal", "traversal"},
    {Annotation::Pure, "grafter_pure", "grafter::pure", "pure"},
    {Annotation::Reads, "grafter_reads", "grafter::reads", "reads"},
    {Annotation::Writes, "grafter_writes", "grafter::writes", "writes"},
    {Annotation::Unordered, "grafter_unordered", "grafter::unordered", "unordered"},
};

class AttributeParser : public ParsedAttrInfo {
  const AttributeNames &Names;
  // Clang looks up the bare name to decide whether to parse arguments, and for __has_cpp_attribute.
  const Spelling Accepted[5] = {{ParsedAttr::AS_GNU, Names.Gnu},
                                {ParsedAttr::AS_CXX11, Names.Scoped},
                                {ParsedAttr::AS_C23, Names.Scoped},
                                {ParsedAttr::AS_CXX11, Names.Bare},
                                {ParsedAttr::AS_C23, Names.Bare}};

public:
  explicit AttributeParser(const AttributeNames &Names) : Names(Names) {
    Spellings = Accepted;
    NumArgs = Names.Kind == Annotation::Reads || Names.Kind == Annotation::Writes;
  }

  AttrHandling handleDeclAttribute(Sema &S, Decl *D, const ParsedAttr &Parsed) const override {
    if (Parsed.isStandardAttributeSyntax() && !Parsed.hasScope()) {
      S.Diag(Parsed.getLoc(), diag::warn_attribute_ignored) << Parsed;
      return AttributeNotApplied;
    }
    Reporter Report(S.getDiagnostics());
    if (const char *Place = misplaced(Names.Kind, D)) {
      Report.error(Parsed.getLoc(), Twine("'") + Names.Scoped + "' goes on " + Place);
      return AttributeNotApplied;
    }
    StringRef Resource;
    if (NumArgs && !S.checkStringLiteralArgumentAttr(Parsed, 0, Resource))
      return AttributeNotApplied;
    if (NumArgs && Resource.empty()) {
      Report.error(Parsed.getLoc(), Twine("'") + Names.Scoped + "' needs the name of a resource");
      return AttributeNotApplied;
    }
    annotate(D, Parsed.getRange(), Names.Kind, resourceName(Resource));
    return AttributeApplied;
  }
};

template <size_t Index> struct NthAttributeParser : AttributeParser {
  NthAttributeParser() : AttributeParser(AllAttributes[Index]) {}
};

template <size_t Index = 0> void registerAttributesFrom() {
  static ParsedAttrInfoRegistry::Add<NthAttributeParser<Index>> Entry(AllAttributes[Index].Gnu, "");
  if constexpr (Index + 1 < std::size(AllAttributes))
    registerAttributesFrom<Index + 1>();
}

} // namespace

void registerAttributes() { registerAttributesFrom(); }

} // namespace grafter
