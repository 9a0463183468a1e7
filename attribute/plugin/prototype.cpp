// The research prototype's spelling: `__attribute__((annotate("tf_tree")))` and the like.

#include "attributes.h"

#include "llvm/ADT/StringExtras.h"

namespace grafter {
namespace {

using Meaning = SmallVector<std::pair<Annotation, std::string>, 2>;

/// Adds the meaning of one entry such as `(1,'w','global')`.
bool parseAccess(StringRef Entry, Meaning &Result) {
  uint64_t Resource;
  if (!Entry.consume_front("(") || Entry.consumeInteger(10, Resource))
    return false;
  bool Writes = Entry.consume_front(",'w',");
  if (!Writes && !Entry.consume_front(",'r',"))
    return false;
  if (Entry == "'local')")
    Result.emplace_back(Writes ? Annotation::WritesReceiver : Annotation::ReadsReceiver, "");
  else if (Entry != "'global')")
    return false;
  else if (Writes || Resource != 0)
    Result.emplace_back(Writes ? Annotation::Writes : Annotation::Reads, "#" + std::to_string(Resource));
  return true;
}

std::optional<Meaning> parseAccesses(StringRef Text) {
  std::string Bare;
  llvm::copy_if(Text, std::back_inserter(Bare), [](char C) { return C != '"' && !llvm::isSpace(C); });
  Meaning Result = {{Annotation::Prototype, ""}};
  for (StringRef Entry : llvm::split(Bare, '|'))
    if (!parseAccess(Entry, Result))
      return std::nullopt;
  return Result;
}

/// Returns whether the attribute is one of the prototype's.
bool translateAttribute(Decl *D, const AnnotateAttr *Written, Reporter &Report) {
  StringRef Name = Written->getAnnotation();
  std::optional<Meaning> Parts;
  if (Name == "tf_tree") {
    Parts = Meaning{{Annotation::Tree, ""}};
  } else if (Name == "tf_child") {
    Parts = Meaning{{Annotation::Child, ""}};
  } else if (Name == "tf_fuse") {
    Parts = Meaning{{Annotation::Traversal, ""}};
  } else if (StringRef Accesses = Name; Accesses.consume_front("tf_strict_access")) {
    Name = Name.drop_back(Accesses.size());
    Parts = parseAccesses(Accesses);
  } else {
    Report.warning(Written->getLocation(),
                   "unknown annotation; Grafter knows tf_tree, tf_child, tf_fuse and tf_strict_access");
    return false;
  }

  if (!Parts) {
    Report.error(Written->getLocation(), "malformed 'tf_strict_access': expected entries such as (1,'w','global') "
                                         "or (2,'r','local'), joined by '|'");
    return true;
  }
  for (const auto &[Kind, Resource] : *Parts) {
    if (const char *Place = misplaced(Kind, D))
      Report.error(Written->getLocation(), "'" + Name + "' goes on " + Place);
    else
      annotate(D, Written->getRange(), Kind, Resource);
  }
  return true;
}

} // namespace

void translatePrototypeSpelling(Decl *D, Reporter &Report) {
  // A copy, since translating adds attributes.
  for (Attr *Attribute : llvm::to_vector(D->attrs()))
    if (auto *Written = dyn_cast<AnnotateAttr>(Attribute); Written && Written->getAnnotation().starts_with("tf_"))
      if (translateAttribute(D, Written, Report))
        llvm::erase(D->getAttrs(), Written);
}

} // namespace grafter
