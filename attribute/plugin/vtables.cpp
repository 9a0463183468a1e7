// Describes the vptrs of a complete object and the virtual functions behind them.

#include "description.h"

#include "clang/AST/VTableBuilder.h"

#include <map>

namespace grafter {
namespace {

using llvm::json::Array;
using llvm::json::Object;

Object bareSlot(const char *Kind) { return Object{{"kind", Kind}}; }

class ItaniumVtable {
  /// Indices are into the components of the whole group of vtables.
  struct Vptr {
    size_t AddressPoint, End;
    std::set<std::string> Classes;
  };

  Symbols &Names;
  const VTableLayout &Layout;
  const bool Relative;
  const int64_t ComponentSize;
  std::map<int64_t, Vptr> ByOffset;
  llvm::DenseMap<uint64_t, const ThunkInfo *> Thunks;

  /// What a thunk adds to `this` when it is called on the vptr at `Offset` of a complete object.
  std::optional<int64_t> adjustment(const ThunkInfo &Thunk, int64_t Offset) const {
    if (!Thunk.Return.isEmpty())
      return std::nullopt;
    int64_t Fixed = Thunk.This.NonVirtual, VCall = Thunk.This.Virtual.Itanium.VCallOffsetOffset;
    if (!VCall)
      return Fixed;
    auto Base = ByOffset.find(Offset + Fixed);
    if (Base == ByOffset.end())
      return std::nullopt;
    size_t Index = Base->second.AddressPoint + VCall / ComponentSize;
    ArrayRef<VTableComponent> Components = Layout.vtable_components();
    if (Index >= Components.size() || Components[Index].getKind() != VTableComponent::CK_VCallOffset)
      return std::nullopt;
    return Fixed + Components[Index].getVCallOffset().getQuantity();
  }

  Object slot(size_t Index, int64_t Offset) const {
    const VTableComponent &Component = Layout.vtable_components()[Index];
    if (Relative)
      return bareSlot("opaque");
    if (!Component.isUsedFunctionPointerKind())
      return bareSlot("pure");
    const CXXMethodDecl *Method = Component.getFunctionDecl();
    if (Method->isPureVirtual() || Method->isDeleted())
      return bareSlot("pure");

    bool Deleting = Component.getKind() == VTableComponent::CK_DeletingDtorPointer;
    GlobalDecl Target = Deleting ? Symbols::variants(Method).back() : Symbols::variants(Method).front();
    std::optional<std::string> Symbol = Names.symbol(Names.emitted(Target));
    const ThunkInfo *Thunk = Thunks.lookup(Index);
    std::optional<int64_t> Adjust = Thunk ? adjustment(*Thunk, Offset) : 0;
    if (!Symbol || !Adjust)
      return bareSlot("opaque");
    return Object{{"kind", "function"}, {"symbol", *Symbol}, {"adjust", *Adjust}};
  }

public:
  ItaniumVtable(ItaniumVTableContext &Tables, const CXXRecordDecl *Class, Symbols &Names)
      : Names(Names), Layout(Tables.getVTableLayout(Class)), Relative(Tables.isRelativeLayout()),
        ComponentSize(
            Relative ? 4 : Class->getASTContext().getTypeSizeInChars(Class->getASTContext().VoidPtrTy).getQuantity()) {
    for (const auto &[Base, Place] : Layout.getAddressPoints()) {
      Vptr &Entry = ByOffset[Base.getBaseOffset().getQuantity()];
      size_t Start = Layout.getVTableOffset(Place.VTableIndex);
      Entry.AddressPoint = Start + Place.AddressPointIndex;
      Entry.End = Start + Layout.getVTableSize(Place.VTableIndex);
      Entry.Classes.insert(Names.id(Base.getBase()));
    }
    for (const auto &[Index, Thunk] : Layout.vtable_thunks())
      Thunks[Index] = &Thunk;
  }

  Array describe() const {
    Array Result;
    for (const auto &[Offset, Entry] : ByOffset) {
      Array Slots;
      for (size_t Index = Entry.AddressPoint; Index < Entry.End; ++Index)
        Slots.push_back(slot(Index, Offset));
      Result.push_back(Object{{"offset", Offset},
                              {"address_point", static_cast<int64_t>(Entry.AddressPoint) * ComponentSize},
                              {"classes", Array(Entry.Classes)},
                              {"slots", std::move(Slots)}});
    }
    return Result;
  }
};

Array describeMicrosoftVptrs(MicrosoftVTableContext &Tables, const CXXRecordDecl *Class, Symbols &Names) {
  Array Result;
  for (const std::unique_ptr<VPtrInfo> &Vptr : Tables.getVFPtrOffsets(Class)) {
    std::set<std::string> Classes = {Names.id(Class), Names.id(Vptr->IntroducingObject)};
    for (const CXXRecordDecl *Base : Vptr->PathToIntroducingObject)
      Classes.insert(Names.id(Base));
    Array Slots;
    for (const VTableComponent &Component : Tables.getVFTableLayout(Class, Vptr->FullOffsetInMDC).vtable_components())
      if (Component.isFunctionPointerKind())
        Slots.push_back(bareSlot("opaque"));
    Result.push_back(Object{{"offset", Vptr->FullOffsetInMDC.getQuantity()},
                            {"address_point", 0},
                            {"classes", Array(Classes)},
                            {"slots", std::move(Slots)}});
  }
  return Result;
}

} // namespace

Array describeVptrs(const CXXRecordDecl *Class, Symbols &Names) {
  if (!Class->isDynamicClass())
    return {};
  VTableContextBase *Tables = Class->getASTContext().getVTableContext();
  if (auto *Itanium = dyn_cast<ItaniumVTableContext>(Tables))
    return ItaniumVtable(*Itanium, Class, Names).describe();
  return describeMicrosoftVptrs(*cast<MicrosoftVTableContext>(Tables), Class, Names);
}

} // namespace grafter
