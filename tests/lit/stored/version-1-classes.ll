; Version 1 of the metadata, for virtual passes over a chain of five nodes. Every later release must fuse it.
; Never regenerate this file: it stands for what users have built.
;
; REQUIRES: x86_64-host
; RUN: %opt -load-pass-plugin %pass_plugin -passes='grafter<count-visits;require=main>' %s -o fused.bc
; RUN: %clangxx -O2 fused.bc -xc %S/Inputs/support.c -o fused && ./fused 2>&1 | FileCheck %s
; CHECK-DAG: a 5, b 33
; CHECK-DAG: grafter: 5 node visits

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
@.str.2 = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Node.0\00", section "llvm.metadata"
@.str.3 = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Node.1\00", section "llvm.metadata"
@.str.4 = private unnamed_addr constant [14 x i8] c"a %ld, b %ld\0A\00", align 1
@_ZTV4Link = dso_local unnamed_addr constant { [4 x ptr] } { [4 x ptr] [ptr null, ptr null, ptr @_ZN4Link5firstEv, ptr @_ZN4Link6secondEl] }, align 8
@grafter.unit = internal constant [1761 x i8] c"{\22classes\22:[{\22bases\22:[],\22final\22:false,\22id\22:\22_ZTS4Node\22,\22identifier\22:\22Node\22,\22internal\22:false,\22name\22:\22Node\22,\22size\22:24,\22tree\22:true,\22vptrs\22:[{\22address_point\22:16,\22classes\22:[\22_ZTS4Node\22],\22offset\22:0,\22slots\22:[{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Node5firstEv\22},{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Node6secondEl\22}]}],\22vtable\22:\22_ZTV4Node\22},{\22bases\22:[\22_ZTS4Node\22],\22final\22:false,\22id\22:\22_ZTS4Link\22,\22identifier\22:\22Link\22,\22internal\22:false,\22name\22:\22Link\22,\22size\22:32,\22tree\22:true,\22vptrs\22:[{\22address_point\22:16,\22classes\22:[\22_ZTS4Link\22,\22_ZTS4Node\22],\22offset\22:0,\22slots\22:[{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Link5firstEv\22},{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Link6secondEl\22}]}],\22vtable\22:\22_ZTV4Link\22}],\22containers\22:[],\22fields\22:[{\22aggregate\22:false,\22class\22:\22_ZTS4Node\22,\22id\22:\22_ZTS4Node.0\22,\22name\22:\22Node::a\22,\22offset\22:8,\22owned\22:false,\22size\22:8},{\22aggregate\22:false,\22class\22:\22_ZTS4Node\22,\22id\22:\22_ZTS4Node.1\22,\22name\22:\22Node::b\22,\22offset\22:16,\22owned\22:false,\22size\22:8},{\22aggregate\22:false,\22child\22:{\22class\22:\22_ZTS4Node\22,\22owning\22:false,\22pointer\22:0,\22storage\22:\22inline\22,\22stride\22:8},\22class\22:\22_ZTS4Link\22,\22id\22:\22_ZTS4Link.0\22,\22name\22:\22Link::next\22,\22offset\22:24,\22owned\22:false,\22size\22:8}],\22forced\22:[\22_ZN4Node5firstEv\22,\22_ZN4Node6secondEl\22],\22full_lto\22:false,\22functions\22:[{\22effects\22:{\22prototype\22:false,\22reads\22:[],\22reads_receiver\22:false,\22unordered\22:false,\22writes\22:[],\22writes_receiver\22:false},\22name\22:\22twice\22,\22symbol\22:\22twice\22},{\22class\22:\22_ZTS4Node\22,\22name\22:\22Node::first\22,\22symbol\22:\22_ZN4Node5firstEv\22,\22traversal\22:\22this\22},{\22class\22:\22_ZTS4Node\22,\22name\22:\22Node::second\22,\22symbol\22:\22_ZN4Node6secondEl\22,\22traversal\22:\22this\22},{\22class\22:\22_ZTS4Link\22,\22name\22:\22Link::first\22,\22symbol\22:\22_ZN4Link5firstEv\22,\22traversal\22:\22this\22},{\22class\22:\22_ZTS4Link\22,\22name\22:\22Link::second\22,\22symbol\22:\22_ZN4Link6secondEl\22,\22traversal\22:\22this\22}],\22version\22:1}\00", section "llvm.metadata", align 16
@_ZTV4Node = linkonce_odr dso_local unnamed_addr constant { [4 x ptr] } { [4 x ptr] [ptr null, ptr null, ptr @_ZN4Node5firstEv, ptr @_ZN4Node6secondEl] }, comdat, align 8
@llvm.compiler.used = appending global [3 x ptr] [ptr @_ZN4Node5firstEv, ptr @_ZN4Node6secondEl, ptr @grafter.unit], section "llvm.metadata"

define dso_local void @_ZN4Link5firstEv(ptr noundef nonnull align 8 dereferenceable(32) %0) unnamed_addr #0 align 2 {
  %2 = getelementptr inbounds nuw %struct.Link, ptr %0, i32 0, i32 1
  %3 = call ptr @llvm.ptr.annotation.p0.p0(ptr %2, ptr @.str, ptr @.str.1, i32 13, ptr null)
  %4 = load ptr, ptr %3, align 8
  %5 = load ptr, ptr %4, align 8
  %6 = getelementptr inbounds ptr, ptr %5, i64 0
  %7 = load ptr, ptr %6, align 8
  call void %7(ptr noundef nonnull align 8 dereferenceable(24) %4) #9
  %8 = getelementptr inbounds nuw %struct.Link, ptr %0, i32 0, i32 1
  %9 = call ptr @llvm.ptr.annotation.p0.p0(ptr %8, ptr @.str, ptr @.str.1, i32 13, ptr null)
  %10 = load ptr, ptr %9, align 8
  %11 = getelementptr inbounds nuw %struct.Node, ptr %10, i32 0, i32 1
  %12 = call ptr @llvm.ptr.annotation.p0.p0(ptr %11, ptr @.str.2, ptr @.str.1, i32 7, ptr null)
  %13 = load i64, ptr %12, align 8
  %14 = add nsw i64 %13, 1
  %15 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 1
  %16 = call ptr @llvm.ptr.annotation.p0.p0(ptr %15, ptr @.str.2, ptr @.str.1, i32 7, ptr null)
  store i64 %14, ptr %16, align 8
  ret void
}

declare ptr @llvm.ptr.annotation.p0.p0(ptr, ptr, ptr, i32, ptr) #1

define dso_local void @_ZN4Link6secondEl(ptr noundef nonnull align 8 dereferenceable(32) %0, i64 noundef %1) unnamed_addr #2 align 2 {
  %3 = getelementptr inbounds nuw %struct.Link, ptr %0, i32 0, i32 1
  %4 = call ptr @llvm.ptr.annotation.p0.p0(ptr %3, ptr @.str, ptr @.str.1, i32 13, ptr null)
  %5 = load ptr, ptr %4, align 8
  %6 = add nsw i64 %1, 1
  %7 = load ptr, ptr %5, align 8
  %8 = getelementptr inbounds ptr, ptr %7, i64 1
  %9 = load ptr, ptr %8, align 8
  call void %9(ptr noundef nonnull align 8 dereferenceable(24) %5, i64 noundef %6) #10
  %10 = getelementptr inbounds nuw %struct.Link, ptr %0, i32 0, i32 1
  %11 = call ptr @llvm.ptr.annotation.p0.p0(ptr %10, ptr @.str, ptr @.str.1, i32 13, ptr null)
  %12 = load ptr, ptr %11, align 8
  %13 = getelementptr inbounds nuw %struct.Node, ptr %12, i32 0, i32 2
  %14 = call ptr @llvm.ptr.annotation.p0.p0(ptr %13, ptr @.str.3, ptr @.str.1, i32 7, ptr null)
  %15 = load i64, ptr %14, align 8
  %16 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 1
  %17 = call ptr @llvm.ptr.annotation.p0.p0(ptr %16, ptr @.str.2, ptr @.str.1, i32 7, ptr null)
  %18 = load i64, ptr %17, align 8
  %19 = call i64 @twice(i64 noundef %18)
  %20 = add nsw i64 %15, %19
  %21 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 2
  %22 = call ptr @llvm.ptr.annotation.p0.p0(ptr %21, ptr @.str.3, ptr @.str.1, i32 7, ptr null)
  store i64 %20, ptr %22, align 8
  ret void
}

declare i64 @twice(i64 noundef) #3

define dso_local noundef i32 @main() #4 {
  %1 = call noalias noundef nonnull ptr @_Znwm(i64 noundef 24) #11
  call void @_ZN4NodeC2Ev(ptr noundef nonnull align 8 dereferenceable(24) %1) #12
  br label %2

2:
  %.09 = phi i32 [ 0, %0 ], [ %9, %8 ]
  %.0 = phi ptr [ %1, %0 ], [ %5, %8 ]
  %3 = icmp slt i32 %.09, 4
  br i1 %3, label %4, label %10

4:
  %5 = call noalias noundef nonnull ptr @_Znwm(i64 noundef 32) #11
  call void @_ZN4LinkC2Ev(ptr noundef nonnull align 8 dereferenceable(32) %5) #12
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
  call void %13(ptr noundef nonnull align 8 dereferenceable(24) %.0) #9
  %14 = load ptr, ptr %.0, align 8
  %15 = getelementptr inbounds ptr, ptr %14, i64 1
  %16 = load ptr, ptr %15, align 8
  call void %16(ptr noundef nonnull align 8 dereferenceable(24) %.0, i64 noundef 1) #10
  %17 = getelementptr inbounds nuw %struct.Node, ptr %.0, i32 0, i32 1
  %18 = call ptr @llvm.ptr.annotation.p0.p0(ptr %17, ptr @.str.2, ptr @.str.1, i32 7, ptr null)
  %19 = load i64, ptr %18, align 8
  %20 = getelementptr inbounds nuw %struct.Node, ptr %.0, i32 0, i32 2
  %21 = call ptr @llvm.ptr.annotation.p0.p0(ptr %20, ptr @.str.3, ptr @.str.1, i32 7, ptr null)
  %22 = load i64, ptr %21, align 8
  %23 = call i32 (ptr, ...) @printf(ptr noundef @.str.4, i64 noundef %19, i64 noundef %22)
  ret i32 0
}

declare noundef nonnull ptr @_Znwm(i64 noundef) #5

define linkonce_odr dso_local void @_ZN4NodeC2Ev(ptr noundef nonnull align 8 dereferenceable(24) %0) unnamed_addr #6 comdat align 2 {
  store ptr getelementptr inbounds inrange(-16, 16) ({ [4 x ptr] }, ptr @_ZTV4Node, i32 0, i32 0, i32 2), ptr %0, align 8
  ret void
}

define linkonce_odr dso_local void @_ZN4LinkC2Ev(ptr noundef nonnull align 8 dereferenceable(32) %0) unnamed_addr #6 comdat align 2 {
  call void @_ZN4NodeC2Ev(ptr noundef nonnull align 8 dereferenceable(24) %0) #12
  store ptr getelementptr inbounds inrange(-16, 16) ({ [4 x ptr] }, ptr @_ZTV4Link, i32 0, i32 0, i32 2), ptr %0, align 8
  ret void
}

declare i32 @printf(ptr noundef, ...) #3

define linkonce_odr dso_local void @_ZN4Node5firstEv(ptr noundef nonnull align 8 dereferenceable(24) %0) unnamed_addr #7 comdat align 2 {
  %2 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 1
  %3 = call ptr @llvm.ptr.annotation.p0.p0(ptr %2, ptr @.str.2, ptr @.str.1, i32 7, ptr null)
  store i64 1, ptr %3, align 8
  ret void
}

define linkonce_odr dso_local void @_ZN4Node6secondEl(ptr noundef nonnull align 8 dereferenceable(24) %0, i64 noundef %1) unnamed_addr #8 comdat align 2 {
  %3 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 2
  %4 = call ptr @llvm.ptr.annotation.p0.p0(ptr %3, ptr @.str.3, ptr @.str.1, i32 7, ptr null)
  store i64 %1, ptr %4, align 8
  ret void
}

attributes #0 = { mustprogress nounwind "llvm.assume"="grafter.method=_ZN4Link5firstEv" "target-cpu"="x86-64" }
attributes #1 = { nocallback nofree nosync nounwind willreturn memory(inaccessiblemem: readwrite) }
attributes #2 = { mustprogress nounwind "llvm.assume"="grafter.method=_ZN4Link6secondEl" "target-cpu"="x86-64" }
attributes #3 = { "target-cpu"="x86-64" }
attributes #4 = { mustprogress norecurse nounwind "target-cpu"="x86-64" }
attributes #5 = { nobuiltin allocsize(0) "target-cpu"="x86-64" }
attributes #6 = { inlinehint mustprogress nounwind "target-cpu"="x86-64" }
attributes #7 = { mustprogress nounwind "llvm.assume"="grafter.method=_ZN4Node5firstEv" "target-cpu"="x86-64" }
attributes #8 = { mustprogress nounwind "llvm.assume"="grafter.method=_ZN4Node6secondEl" "target-cpu"="x86-64" }
attributes #9 = { "llvm.assume"="grafter.method=_ZN4Node5firstEv" }
attributes #10 = { "llvm.assume"="grafter.method=_ZN4Node6secondEl" }
attributes #11 = { builtin allocsize(0) }
attributes #12 = { nounwind }
