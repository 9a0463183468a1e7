; Version 1 of the metadata, for free functions over three nodes, with a buffer of children, owned data and declared
; effects. Every later release must fuse it. Never regenerate this file: it stands for what users have built.
;
; REQUIRES: x86_64-host
; RUN: %opt -load-pass-plugin %pass_plugin -passes='grafter<count-visits;require=main>' %s -o fused.bc
; RUN: %clang -O2 fused.bc %S/Inputs/support.c -o fused && ./fused 2>&1 | FileCheck %s
; CHECK-DAG: sum 50
; CHECK-DAG: grafter: 3 node visits

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"

%struct.Node = type { ptr, ptr, i64, i64 }

@.str = private unnamed_addr constant [13 x i8] c"grafter.node\00", section "llvm.metadata"
@.str.1 = private unnamed_addr constant [7 x i8] c"tree.c\00", section "llvm.metadata"
@.str.2 = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Node.1\00", section "llvm.metadata"
@.str.3 = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Node.2\00", section "llvm.metadata"
@.str.4 = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Node.0\00", section "llvm.metadata"
@.str.5 = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Node.3\00", section "llvm.metadata"
@data = dso_local global [3 x i64] zeroinitializer, align 16
@leaves = dso_local global [2 x %struct.Node] [%struct.Node { ptr null, ptr getelementptr (i8, ptr @data, i64 8), i64 0, i64 0 }, %struct.Node { ptr null, ptr getelementptr (i8, ptr @data, i64 16), i64 0, i64 0 }], align 16
@children = dso_local global [2 x ptr] [ptr @leaves, ptr getelementptr (i8, ptr @leaves, i64 32)], align 16
@root = dso_local global %struct.Node { ptr @children, ptr @data, i64 2, i64 0 }, align 8
@.str.6 = private unnamed_addr constant [9 x i8] c"sum %ld\0A\00", align 1
@grafter.unit = internal constant [1200 x i8] c"{\22classes\22:[{\22bases\22:[],\22final\22:false,\22id\22:\22_ZTS4Node\22,\22identifier\22:\22Node\22,\22internal\22:false,\22name\22:\22Node\22,\22size\22:32,\22tree\22:true,\22vptrs\22:[],\22vtable\22:null}],\22containers\22:[],\22fields\22:[{\22aggregate\22:false,\22child\22:{\22class\22:\22_ZTS4Node\22,\22owning\22:false,\22pointer\22:0,\22storage\22:\22buffer\22,\22stride\22:8},\22class\22:\22_ZTS4Node\22,\22id\22:\22_ZTS4Node.0\22,\22name\22:\22Node::children\22,\22offset\22:0,\22owned\22:false,\22size\22:8},{\22aggregate\22:false,\22class\22:\22_ZTS4Node\22,\22id\22:\22_ZTS4Node.1\22,\22name\22:\22Node::data\22,\22offset\22:8,\22owned\22:true,\22size\22:8},{\22aggregate\22:false,\22class\22:\22_ZTS4Node\22,\22id\22:\22_ZTS4Node.2\22,\22name\22:\22Node::count\22,\22offset\22:16,\22owned\22:false,\22size\22:8},{\22aggregate\22:false,\22class\22:\22_ZTS4Node\22,\22id\22:\22_ZTS4Node.3\22,\22name\22:\22Node::sum\22,\22offset\22:24,\22owned\22:false,\22size\22:8}],\22forced\22:[],\22full_lto\22:false,\22functions\22:[{\22effects\22:{\22prototype\22:false,\22reads\22:[],\22reads_receiver\22:false,\22unordered\22:true,\22writes\22:[],\22writes_receiver\22:false},\22name\22:\22note\22,\22symbol\22:\22note\22},{\22effects\22:{\22prototype\22:false,\22reads\22:[\22scale\22],\22reads_receiver\22:false,\22unordered\22:false,\22writes\22:[],\22writes_receiver\22:false},\22name\22:\22scale\22,\22symbol\22:\22scale\22},{\22name\22:\22fill\22,\22symbol\22:\22fill\22,\22traversal\22:\22parameter\22},{\22name\22:\22add\22,\22symbol\22:\22add\22,\22traversal\22:\22parameter\22}],\22version\22:1}\00", section "llvm.metadata", align 16
@llvm.compiler.used = appending global [1 x ptr] [ptr @grafter.unit], section "llvm.metadata"

define dso_local void @fill(i64 noundef %0, ptr noundef %1) #0 {
  %3 = alloca ptr, align 8
  store ptr %1, ptr %3, align 8
  call void @llvm.var.annotation.p0.p0(ptr %3, ptr @.str, ptr @.str.1, i32 10, ptr null)
  call void @note()
  %4 = load ptr, ptr %3, align 8
  %5 = getelementptr inbounds nuw %struct.Node, ptr %4, i32 0, i32 1
  %6 = call ptr @llvm.ptr.annotation.p0.p0(ptr %5, ptr @.str.2, ptr @.str.1, i32 7, ptr null)
  %7 = load ptr, ptr %6, align 8
  store i64 %0, ptr %7, align 8
  br label %8

8:
  %.0 = phi i64 [ 0, %2 ], [ %23, %22 ]
  %9 = load ptr, ptr %3, align 8
  %10 = getelementptr inbounds nuw %struct.Node, ptr %9, i32 0, i32 2
  %11 = call ptr @llvm.ptr.annotation.p0.p0(ptr %10, ptr @.str.3, ptr @.str.1, i32 8, ptr null)
  %12 = load i64, ptr %11, align 8
  %13 = icmp slt i64 %.0, %12
  br i1 %13, label %14, label %24

14:
  %15 = add nsw i64 %0, 1
  %16 = load ptr, ptr %3, align 8
  %17 = getelementptr inbounds nuw %struct.Node, ptr %16, i32 0, i32 0
  %18 = call ptr @llvm.ptr.annotation.p0.p0(ptr %17, ptr @.str.4, ptr @.str.1, i32 6, ptr null)
  %19 = load ptr, ptr %18, align 8
  %20 = getelementptr inbounds ptr, ptr %19, i64 %.0
  %21 = load ptr, ptr %20, align 8
  call void @fill(i64 noundef %15, ptr noundef %21)
  br label %22

22:
  %23 = add nsw i64 %.0, 1
  br label %8

24:
  ret void
}

declare void @llvm.var.annotation.p0.p0(ptr, ptr, ptr, i32, ptr) #1

declare void @note() #2

declare ptr @llvm.ptr.annotation.p0.p0(ptr, ptr, ptr, i32, ptr) #1

define dso_local void @add(ptr noundef %0) #0 {
  %2 = alloca ptr, align 8
  store ptr %0, ptr %2, align 8
  call void @llvm.var.annotation.p0.p0(ptr %2, ptr @.str, ptr @.str.1, i32 15, ptr null)
  call void @note()
  %3 = load ptr, ptr %2, align 8
  %4 = getelementptr inbounds nuw %struct.Node, ptr %3, i32 0, i32 1
  %5 = call ptr @llvm.ptr.annotation.p0.p0(ptr %4, ptr @.str.2, ptr @.str.1, i32 7, ptr null)
  %6 = load ptr, ptr %5, align 8
  %7 = load i64, ptr %6, align 8
  %8 = call i64 @scale()
  %9 = mul nsw i64 %7, %8
  %10 = load ptr, ptr %2, align 8
  %11 = getelementptr inbounds nuw %struct.Node, ptr %10, i32 0, i32 3
  %12 = call ptr @llvm.ptr.annotation.p0.p0(ptr %11, ptr @.str.5, ptr @.str.1, i32 8, ptr null)
  store i64 %9, ptr %12, align 8
  br label %13

13:
  %.0 = phi i64 [ 0, %1 ], [ %41, %40 ]
  %14 = load ptr, ptr %2, align 8
  %15 = getelementptr inbounds nuw %struct.Node, ptr %14, i32 0, i32 2
  %16 = call ptr @llvm.ptr.annotation.p0.p0(ptr %15, ptr @.str.3, ptr @.str.1, i32 8, ptr null)
  %17 = load i64, ptr %16, align 8
  %18 = icmp slt i64 %.0, %17
  br i1 %18, label %19, label %42

19:
  %20 = load ptr, ptr %2, align 8
  %21 = getelementptr inbounds nuw %struct.Node, ptr %20, i32 0, i32 0
  %22 = call ptr @llvm.ptr.annotation.p0.p0(ptr %21, ptr @.str.4, ptr @.str.1, i32 6, ptr null)
  %23 = load ptr, ptr %22, align 8
  %24 = getelementptr inbounds ptr, ptr %23, i64 %.0
  %25 = load ptr, ptr %24, align 8
  call void @add(ptr noundef %25)
  %26 = load ptr, ptr %2, align 8
  %27 = getelementptr inbounds nuw %struct.Node, ptr %26, i32 0, i32 0
  %28 = call ptr @llvm.ptr.annotation.p0.p0(ptr %27, ptr @.str.4, ptr @.str.1, i32 6, ptr null)
  %29 = load ptr, ptr %28, align 8
  %30 = getelementptr inbounds ptr, ptr %29, i64 %.0
  %31 = load ptr, ptr %30, align 8
  %32 = getelementptr inbounds nuw %struct.Node, ptr %31, i32 0, i32 3
  %33 = call ptr @llvm.ptr.annotation.p0.p0(ptr %32, ptr @.str.5, ptr @.str.1, i32 8, ptr null)
  %34 = load i64, ptr %33, align 8
  %35 = load ptr, ptr %2, align 8
  %36 = getelementptr inbounds nuw %struct.Node, ptr %35, i32 0, i32 3
  %37 = call ptr @llvm.ptr.annotation.p0.p0(ptr %36, ptr @.str.5, ptr @.str.1, i32 8, ptr null)
  %38 = load i64, ptr %37, align 8
  %39 = add nsw i64 %38, %34
  store i64 %39, ptr %37, align 8
  br label %40

40:
  %41 = add nsw i64 %.0, 1
  br label %13

42:
  ret void
}

declare i64 @scale() #2

define dso_local i32 @main() #0 {
  call void @fill(i64 noundef 1, ptr noundef @root)
  call void @add(ptr noundef @root)
  %1 = call ptr @llvm.ptr.annotation.p0.p0(ptr getelementptr inbounds nuw (%struct.Node, ptr @root, i32 0, i32 3), ptr @.str.5, ptr @.str.1, i32 8, ptr null)
  %2 = load i64, ptr %1, align 8
  %3 = call i32 (ptr, ...) @printf(ptr noundef @.str.6, i64 noundef %2)
  ret i32 0
}

declare i32 @printf(ptr noundef, ...) #2

attributes #0 = { nounwind "target-cpu"="x86-64" }
attributes #1 = { nocallback nofree nosync nounwind willreturn memory(inaccessiblemem: readwrite) }
attributes #2 = { "target-cpu"="x86-64" }
