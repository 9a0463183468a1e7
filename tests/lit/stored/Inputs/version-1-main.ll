; A unit that waits for the link, in version 1. Never regenerate this file: it stands for what users have built.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"

%struct.Link = type { %struct.Node, ptr }
%struct.Node = type { ptr, i64, i64 }

$_ZN4NodeC2Ev = comdat any

$_ZN4LinkC2Ev = comdat any

$_ZN4Node5firstEv = comdat any

$_ZN4Node6secondEl = comdat any

$_ZTV4Node = comdat any

@.str = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Link.0\00", section "llvm.metadata"
@.str.1 = private unnamed_addr constant [10 x i8] c"chain.cpp\00", section "llvm.metadata"
@.str.2 = private unnamed_addr constant [14 x i8] c"a %ld, b %ld\0A\00", align 1
@.str.3 = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Node.0\00", section "llvm.metadata"
@.str.4 = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Node.1\00", section "llvm.metadata"
@_ZTV4Node = linkonce_odr dso_local unnamed_addr constant { [4 x ptr] } { [4 x ptr] [ptr null, ptr null, ptr @_ZN4Node5firstEv, ptr @_ZN4Node6secondEl] }, comdat, align 8
@_ZTV4Link = available_externally unnamed_addr constant { [4 x ptr] } { [4 x ptr] [ptr null, ptr null, ptr @_ZN4Link5firstEv, ptr @_ZN4Link6secondEl] }, align 8
@grafter.header = internal constant [2002 x i8] c"{\22version\22:1,\22id\22:3870272660462155408,\22options\22:\22[[\\\22max-fused\\\22,\\\224\\\22],[\\\22require\\\22,\\\22main\\\22]]\22,\22internal\22:[],\22description\22:{\22classes\22:[{\22bases\22:[],\22final\22:false,\22id\22:\22_ZTS4Node\22,\22identifier\22:\22Node\22,\22internal\22:false,\22name\22:\22Node\22,\22size\22:24,\22tree\22:true,\22vptrs\22:[{\22address_point\22:16,\22classes\22:[\22_ZTS4Node\22],\22offset\22:0,\22slots\22:[{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Node5firstEv\22},{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Node6secondEl\22}]}],\22vtable\22:\22_ZTV4Node\22},{\22bases\22:[\22_ZTS4Node\22],\22final\22:false,\22id\22:\22_ZTS4Link\22,\22identifier\22:\22Link\22,\22internal\22:false,\22name\22:\22Link\22,\22size\22:32,\22tree\22:true,\22vptrs\22:[{\22address_point\22:16,\22classes\22:[\22_ZTS4Link\22,\22_ZTS4Node\22],\22offset\22:0,\22slots\22:[{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Link5firstEv\22},{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Link6secondEl\22}]}],\22vtable\22:\22_ZTV4Link\22}],\22containers\22:[],\22fields\22:[{\22aggregate\22:false,\22child\22:null,\22class\22:\22_ZTS4Node\22,\22id\22:\22_ZTS4Node.0\22,\22name\22:\22Node::a\22,\22offset\22:8,\22owned\22:false,\22size\22:8},{\22aggregate\22:false,\22child\22:null,\22class\22:\22_ZTS4Node\22,\22id\22:\22_ZTS4Node.1\22,\22name\22:\22Node::b\22,\22offset\22:16,\22owned\22:false,\22size\22:8},{\22aggregate\22:false,\22child\22:{\22class\22:\22_ZTS4Node\22,\22owning\22:false,\22pointer\22:0,\22storage\22:\22inline\22,\22stride\22:8},\22class\22:\22_ZTS4Link\22,\22id\22:\22_ZTS4Link.0\22,\22name\22:\22Link::next\22,\22offset\22:24,\22owned\22:false,\22size\22:8}],\22forced\22:[\22_ZN4Node5firstEv\22,\22_ZN4Node6secondEl\22],\22full_lto\22:true,\22functions\22:[{\22class\22:null,\22effects\22:{\22prototype\22:false,\22reads\22:[],\22reads_receiver\22:false,\22unordered\22:false,\22writes\22:[],\22writes_receiver\22:false},\22name\22:\22twice\22,\22symbol\22:\22twice\22,\22traversal\22:null},{\22class\22:\22_ZTS4Node\22,\22effects\22:null,\22name\22:\22Node::first\22,\22symbol\22:\22_ZN4Node5firstEv\22,\22traversal\22:\22this\22},{\22class\22:\22_ZTS4Node\22,\22effects\22:null,\22name\22:\22Node::second\22,\22symbol\22:\22_ZN4Node6secondEl\22,\22traversal\22:\22this\22},{\22class\22:\22_ZTS4Link\22,\22effects\22:null,\22name\22:\22Link::first\22,\22symbol\22:\22_ZN4Link5firstEv\22,\22traversal\22:\22this\22},{\22class\22:\22_ZTS4Link\22,\22effects\22:null,\22name\22:\22Link::second\22,\22symbol\22:\22_ZN4Link6secondEl\22,\22traversal\22:\22this\22}],\22version\22:1}}\00", section "llvm.metadata"
@grafter.table = internal constant [7 x ptr] [ptr @grafter.header, ptr @main, ptr @grafter.copy.35b5f87aa6c0b690.0, ptr @_ZN4Node5firstEv, ptr @grafter.copy.35b5f87aa6c0b690.1, ptr @_ZN4Node6secondEl, ptr @grafter.copy.35b5f87aa6c0b690.2], section "llvm.metadata"
@grafter.overrides = internal constant [13 x i32] [i32 8, i32 32, i32 1, i32 1717662279, i32 7497076, i32 -882290036, i32 -2099472737, i32 -2040383235, i32 529187680, i32 -882289601, i32 -2099472481, i32 -935749318, i32 883326528], section ".note.grafter", no_sanitize_address, no_sanitize_hwaddress, align 4
@llvm.compiler.used = appending global [2 x ptr] [ptr @grafter.table, ptr @grafter.overrides], section "llvm.metadata"

define dso_local noundef i32 @main() #0 {
  %1 = call noalias noundef nonnull ptr @_Znwm(i64 noundef 24) #9
  call void @_ZN4NodeC2Ev(ptr noundef nonnull align 8 dereferenceable(24) %1) #10
  br label %2

2:
  %.09 = phi i32 [ 0, %0 ], [ %8, %7 ]
  %.0 = phi ptr [ %1, %0 ], [ %5, %7 ]
  %3 = icmp slt i32 %.09, 4
  br i1 %3, label %4, label %9

4:
  %5 = call noalias noundef nonnull ptr @_Znwm(i64 noundef 32) #9
  call void @_ZN4LinkC2Ev(ptr noundef nonnull align 8 dereferenceable(32) %5) #10
  %6 = getelementptr inbounds nuw %struct.Link, ptr %5, i32 0, i32 1
  store ptr %.0, ptr %6, align 8
  br label %7

7:
  %8 = add nsw i32 %.09, 1
  br label %2

9:
  %10 = load ptr, ptr %.0, align 8
  %11 = getelementptr inbounds ptr, ptr %10, i64 0
  %12 = load ptr, ptr %11, align 8
  call void %12(ptr noundef nonnull align 8 dereferenceable(24) %.0)
  %13 = load ptr, ptr %.0, align 8
  %14 = getelementptr inbounds ptr, ptr %13, i64 1
  %15 = load ptr, ptr %14, align 8
  call void %15(ptr noundef nonnull align 8 dereferenceable(24) %.0, i64 noundef 1)
  %16 = getelementptr inbounds nuw %struct.Node, ptr %.0, i32 0, i32 1
  %17 = load i64, ptr %16, align 8
  %18 = getelementptr inbounds nuw %struct.Node, ptr %.0, i32 0, i32 2
  %19 = load i64, ptr %18, align 8
  %20 = call i32 (ptr, ...) @printf(ptr noundef @.str.2, i64 noundef %17, i64 noundef %19)
  ret i32 0
}

declare noundef nonnull ptr @_Znwm(i64 noundef) #1

define linkonce_odr dso_local void @_ZN4NodeC2Ev(ptr noundef nonnull align 8 dereferenceable(24) %0) unnamed_addr #2 comdat align 2 {
  store ptr getelementptr inbounds inrange(-16, 16) ({ [4 x ptr] }, ptr @_ZTV4Node, i32 0, i32 0, i32 2), ptr %0, align 8
  ret void
}

define linkonce_odr dso_local void @_ZN4LinkC2Ev(ptr noundef nonnull align 8 dereferenceable(32) %0) unnamed_addr #2 comdat align 2 {
  call void @_ZN4NodeC2Ev(ptr noundef nonnull align 8 dereferenceable(24) %0) #10
  store ptr getelementptr inbounds inrange(-16, 16) ({ [4 x ptr] }, ptr @_ZTV4Link, i32 0, i32 0, i32 2), ptr %0, align 8
  ret void
}

declare ptr @llvm.ptr.annotation.p0.p0(ptr, ptr, ptr, i32, ptr) #3

declare i32 @printf(ptr noundef, ...) #4

define linkonce_odr dso_local void @_ZN4Node5firstEv(ptr noundef nonnull align 8 dereferenceable(24) %0) unnamed_addr #5 comdat align 2 {
  %2 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 1
  store i64 1, ptr %2, align 8
  ret void
}

define linkonce_odr dso_local void @_ZN4Node6secondEl(ptr noundef nonnull align 8 dereferenceable(24) %0, i64 noundef %1) unnamed_addr #5 comdat align 2 {
  %3 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 2
  store i64 %1, ptr %3, align 8
  ret void
}

declare void @_ZN4Link5firstEv(ptr noundef nonnull align 8 dereferenceable(32)) unnamed_addr #4

declare void @_ZN4Link6secondEl(ptr noundef nonnull align 8 dereferenceable(32), i64 noundef) unnamed_addr #4

define available_externally dso_local noundef i32 @grafter.copy.35b5f87aa6c0b690.0() #6 {
  %1 = call noalias noundef nonnull ptr @_Znwm(i64 noundef 24) #9
  call void @_ZN4NodeC2Ev(ptr noundef nonnull align 8 dereferenceable(24) %1) #10
  br label %2

2:
  %.09 = phi i32 [ 0, %0 ], [ %9, %8 ]
  %.0 = phi ptr [ %1, %0 ], [ %5, %8 ]
  %3 = icmp slt i32 %.09, 4
  br i1 %3, label %4, label %10

4:
  %5 = call noalias noundef nonnull ptr @_Znwm(i64 noundef 32) #9
  call void @_ZN4LinkC2Ev(ptr noundef nonnull align 8 dereferenceable(32) %5) #10
  %6 = getelementptr inbounds nuw %struct.Link, ptr %5, i32 0, i32 1
  %7 = call ptr @llvm.ptr.annotation.p0.p0(ptr %6, ptr @.str, ptr @.str.1, i32 13, ptr null)
  store ptr %.0, ptr %7, align 8
  br label %8

8:
  %9 = add nsw i32 %.09, 1
  br label %2

10:
  %11 = load ptr, ptr %.0, align 8
  %12 = getelementptr inbounds ptr, ptr %11, i64 0
  %13 = load ptr, ptr %12, align 8
  call void %13(ptr noundef nonnull align 8 dereferenceable(24) %.0) #11
  %14 = load ptr, ptr %.0, align 8
  %15 = getelementptr inbounds ptr, ptr %14, i64 1
  %16 = load ptr, ptr %15, align 8
  call void %16(ptr noundef nonnull align 8 dereferenceable(24) %.0, i64 noundef 1) #12
  %17 = getelementptr inbounds nuw %struct.Node, ptr %.0, i32 0, i32 1
  %18 = call ptr @llvm.ptr.annotation.p0.p0(ptr %17, ptr @.str.3, ptr @.str.1, i32 7, ptr null)
  %19 = load i64, ptr %18, align 8
  %20 = getelementptr inbounds nuw %struct.Node, ptr %.0, i32 0, i32 2
  %21 = call ptr @llvm.ptr.annotation.p0.p0(ptr %20, ptr @.str.4, ptr @.str.1, i32 7, ptr null)
  %22 = load i64, ptr %21, align 8
  %23 = call i32 (ptr, ...) @printf(ptr noundef @.str.2, i64 noundef %19, i64 noundef %22)
  ret i32 0
}

define available_externally dso_local void @grafter.copy.35b5f87aa6c0b690.1(ptr noundef nonnull align 8 dereferenceable(24) %0) #7 align 2 {
  %2 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 1
  %3 = call ptr @llvm.ptr.annotation.p0.p0(ptr %2, ptr @.str.3, ptr @.str.1, i32 7, ptr null)
  store i64 1, ptr %3, align 8
  ret void
}

define available_externally dso_local void @grafter.copy.35b5f87aa6c0b690.2(ptr noundef nonnull align 8 dereferenceable(24) %0, i64 noundef %1) #8 align 2 {
  %3 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 2
  %4 = call ptr @llvm.ptr.annotation.p0.p0(ptr %3, ptr @.str.4, ptr @.str.1, i32 7, ptr null)
  store i64 %1, ptr %4, align 8
  ret void
}

attributes #0 = { mustprogress noinline norecurse nounwind "grafter.waits" "target-cpu"="x86-64" }
attributes #1 = { nobuiltin allocsize(0) "target-cpu"="x86-64" }
attributes #2 = { inlinehint mustprogress nounwind "target-cpu"="x86-64" }
attributes #3 = { nocallback nofree nosync nounwind willreturn memory(inaccessiblemem: readwrite) }
attributes #4 = { "target-cpu"="x86-64" }
attributes #5 = { mustprogress nounwind "target-cpu"="x86-64" }
attributes #6 = { mustprogress noinline norecurse nounwind optnone "target-cpu"="x86-64" }
attributes #7 = { mustprogress noinline nounwind optnone "llvm.assume"="grafter.method=_ZN4Node5firstEv" "target-cpu"="x86-64" }
attributes #8 = { mustprogress noinline nounwind optnone "llvm.assume"="grafter.method=_ZN4Node6secondEl" "target-cpu"="x86-64" }
attributes #9 = { builtin allocsize(0) }
attributes #10 = { nounwind }
attributes #11 = { "llvm.assume"="grafter.method=_ZN4Node5firstEv" }
attributes #12 = { "llvm.assume"="grafter.method=_ZN4Node6secondEl" }
