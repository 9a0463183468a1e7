; A unit that waits for the link, in version 1. Never regenerate this file: it stands for what users have built.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"

%struct.Link = type { %struct.Node, ptr }
%struct.Node = type { ptr, i64, i64 }

@.str = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Link.0\00", section "llvm.metadata"
@.str.1 = private unnamed_addr constant [10 x i8] c"chain.cpp\00", section "llvm.metadata"
@.str.2 = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Node.0\00", section "llvm.metadata"
@.str.3 = private unnamed_addr constant [26 x i8] c"grafter.field=_ZTS4Node.1\00", section "llvm.metadata"
@_ZTV4Link = dso_local unnamed_addr constant { [4 x ptr] } { [4 x ptr] [ptr null, ptr null, ptr @_ZN4Link5firstEv, ptr @_ZN4Link6secondEl] }, align 8
@grafter.header = internal constant [1965 x i8] c"{\22version\22:1,\22id\22:16652972801102015640,\22options\22:\22[[\\\22max-fused\\\22,\\\224\\\22],[\\\22require\\\22,\\\22main\\\22]]\22,\22internal\22:[],\22description\22:{\22classes\22:[{\22bases\22:[],\22final\22:false,\22id\22:\22_ZTS4Node\22,\22identifier\22:\22Node\22,\22internal\22:false,\22name\22:\22Node\22,\22size\22:24,\22tree\22:true,\22vptrs\22:[{\22address_point\22:16,\22classes\22:[\22_ZTS4Node\22],\22offset\22:0,\22slots\22:[{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Node5firstEv\22},{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Node6secondEl\22}]}],\22vtable\22:\22_ZTV4Node\22},{\22bases\22:[\22_ZTS4Node\22],\22final\22:false,\22id\22:\22_ZTS4Link\22,\22identifier\22:\22Link\22,\22internal\22:false,\22name\22:\22Link\22,\22size\22:32,\22tree\22:true,\22vptrs\22:[{\22address_point\22:16,\22classes\22:[\22_ZTS4Link\22,\22_ZTS4Node\22],\22offset\22:0,\22slots\22:[{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Link5firstEv\22},{\22adjust\22:0,\22kind\22:\22function\22,\22symbol\22:\22_ZN4Link6secondEl\22}]}],\22vtable\22:\22_ZTV4Link\22}],\22containers\22:[],\22fields\22:[{\22aggregate\22:false,\22child\22:null,\22class\22:\22_ZTS4Node\22,\22id\22:\22_ZTS4Node.0\22,\22name\22:\22Node::a\22,\22offset\22:8,\22owned\22:false,\22size\22:8},{\22aggregate\22:false,\22child\22:null,\22class\22:\22_ZTS4Node\22,\22id\22:\22_ZTS4Node.1\22,\22name\22:\22Node::b\22,\22offset\22:16,\22owned\22:false,\22size\22:8},{\22aggregate\22:false,\22child\22:{\22class\22:\22_ZTS4Node\22,\22owning\22:false,\22pointer\22:0,\22storage\22:\22inline\22,\22stride\22:8},\22class\22:\22_ZTS4Link\22,\22id\22:\22_ZTS4Link.0\22,\22name\22:\22Link::next\22,\22offset\22:24,\22owned\22:false,\22size\22:8}],\22forced\22:[],\22full_lto\22:true,\22functions\22:[{\22class\22:null,\22effects\22:{\22prototype\22:false,\22reads\22:[],\22reads_receiver\22:false,\22unordered\22:false,\22writes\22:[],\22writes_receiver\22:false},\22name\22:\22twice\22,\22symbol\22:\22twice\22,\22traversal\22:null},{\22class\22:\22_ZTS4Node\22,\22effects\22:null,\22name\22:\22Node::first\22,\22symbol\22:\22_ZN4Node5firstEv\22,\22traversal\22:\22this\22},{\22class\22:\22_ZTS4Node\22,\22effects\22:null,\22name\22:\22Node::second\22,\22symbol\22:\22_ZN4Node6secondEl\22,\22traversal\22:\22this\22},{\22class\22:\22_ZTS4Link\22,\22effects\22:null,\22name\22:\22Link::first\22,\22symbol\22:\22_ZN4Link5firstEv\22,\22traversal\22:\22this\22},{\22class\22:\22_ZTS4Link\22,\22effects\22:null,\22name\22:\22Link::second\22,\22symbol\22:\22_ZN4Link6secondEl\22,\22traversal\22:\22this\22}],\22version\22:1}}\00", section "llvm.metadata"
@grafter.table = internal constant [5 x ptr] [ptr @grafter.header, ptr @_ZN4Link5firstEv, ptr @grafter.copy.e71b3e8807ed6c98.0, ptr @_ZN4Link6secondEl, ptr @grafter.copy.e71b3e8807ed6c98.1], section "llvm.metadata"
@grafter.overrides = internal constant [21 x i32] [i32 8, i32 64, i32 1, i32 1717662279, i32 7497076, i32 -882290036, i32 -2099472737, i32 -1157624767, i32 -1314511031, i32 -882289601, i32 -2099472481, i32 218604566, i32 685540825, i32 -2102761248, i32 -183218373, i32 -1157624767, i32 -1314511031, i32 -2102760813, i32 -183218117, i32 218604566, i32 685540825], section ".note.grafter", no_sanitize_address, no_sanitize_hwaddress, align 4
@llvm.compiler.used = appending global [2 x ptr] [ptr @grafter.table, ptr @grafter.overrides], section "llvm.metadata"

define dso_local void @_ZN4Link5firstEv(ptr noundef nonnull align 8 dereferenceable(32) %0) unnamed_addr #0 align 2 {
  %2 = getelementptr inbounds nuw %struct.Link, ptr %0, i32 0, i32 1
  %3 = load ptr, ptr %2, align 8
  %4 = load ptr, ptr %3, align 8
  %5 = getelementptr inbounds ptr, ptr %4, i64 0
  %6 = load ptr, ptr %5, align 8
  call void %6(ptr noundef nonnull align 8 dereferenceable(24) %3)
  %7 = getelementptr inbounds nuw %struct.Link, ptr %0, i32 0, i32 1
  %8 = load ptr, ptr %7, align 8
  %9 = getelementptr inbounds nuw %struct.Node, ptr %8, i32 0, i32 1
  %10 = load i64, ptr %9, align 8
  %11 = add nsw i64 %10, 1
  %12 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 1
  store i64 %11, ptr %12, align 8
  ret void
}

declare ptr @llvm.ptr.annotation.p0.p0(ptr, ptr, ptr, i32, ptr) #1

define dso_local void @_ZN4Link6secondEl(ptr noundef nonnull align 8 dereferenceable(32) %0, i64 noundef %1) unnamed_addr #0 align 2 {
  %3 = getelementptr inbounds nuw %struct.Link, ptr %0, i32 0, i32 1
  %4 = load ptr, ptr %3, align 8
  %5 = add nsw i64 %1, 1
  %6 = load ptr, ptr %4, align 8
  %7 = getelementptr inbounds ptr, ptr %6, i64 1
  %8 = load ptr, ptr %7, align 8
  call void %8(ptr noundef nonnull align 8 dereferenceable(24) %4, i64 noundef %5)
  %9 = getelementptr inbounds nuw %struct.Link, ptr %0, i32 0, i32 1
  %10 = load ptr, ptr %9, align 8
  %11 = getelementptr inbounds nuw %struct.Node, ptr %10, i32 0, i32 2
  %12 = load i64, ptr %11, align 8
  %13 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 1
  %14 = load i64, ptr %13, align 8
  %15 = call i64 @twice(i64 noundef %14)
  %16 = add nsw i64 %12, %15
  %17 = getelementptr inbounds nuw %struct.Node, ptr %0, i32 0, i32 2
  store i64 %16, ptr %17, align 8
  ret void
}

declare i64 @twice(i64 noundef) #2

define available_externally dso_local void @grafter.copy.e71b3e8807ed6c98.0(ptr noundef nonnull align 8 dereferenceable(32) %0) #3 align 2 {
  %2 = getelementptr inbounds nuw %struct.Link, ptr %0, i32 0, i32 1
  %3 = call ptr @llvm.ptr.annotation.p0.p0(ptr %2, ptr @.str, ptr @.str.1, i32 13, ptr null)
  %4 = load ptr, ptr %3, align 8
  %5 = load ptr, ptr %4, align 8
  %6 = getelementptr inbounds ptr, ptr %5, i64 0
  %7 = load ptr, ptr %6, align 8
  call void %7(ptr noundef nonnull align 8 dereferenceable(24) %4) #5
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

define available_externally dso_local void @grafter.copy.e71b3e8807ed6c98.1(ptr noundef nonnull align 8 dereferenceable(32) %0, i64 noundef %1) #4 align 2 {
  %3 = getelementptr inbounds nuw %struct.Link, ptr %0, i32 0, i32 1
  %4 = call ptr @llvm.ptr.annotation.p0.p0(ptr %3, ptr @.str, ptr @.str.1, i32 13, ptr null)
  %5 = load ptr, ptr %4, align 8
  %6 = add nsw i64 %1, 1
  %7 = load ptr, ptr %5, align 8
  %8 = getelementptr inbounds ptr, ptr %7, i64 1
  %9 = load ptr, ptr %8, align 8
  call void %9(ptr noundef nonnull align 8 dereferenceable(24) %5, i64 noundef %6) #6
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

attributes #0 = { mustprogress nounwind "target-cpu"="x86-64" }
attributes #1 = { nocallback nofree nosync nounwind willreturn memory(inaccessiblemem: readwrite) }
attributes #2 = { "target-cpu"="x86-64" }
attributes #3 = { mustprogress noinline nounwind optnone "llvm.assume"="grafter.method=_ZN4Link5firstEv" "target-cpu"="x86-64" }
attributes #4 = { mustprogress noinline nounwind optnone "llvm.assume"="grafter.method=_ZN4Link6secondEl" "target-cpu"="x86-64" }
attributes #5 = { "llvm.assume"="grafter.method=_ZN4Node5firstEv" }
attributes #6 = { "llvm.assume"="grafter.method=_ZN4Node6secondEl" }
