; Made by scripts/runtime-ll from sources with checksum 2955787715 37426. Do not edit.

%struct._OVERLAPPED = type { i64, i64, %union.anon, i8* }
%union.anon = type { i8* }

@write_to_console.held = internal global [4 x i8] zeroinitializer, align 1
@write_to_console.count = internal global i32 0, align 4
@system_error.text = internal global [256 x i8] zeroinitializer, align 16
@.system.str = private unnamed_addr constant [19 x i8] c"the system refused\00", align 1
@system_read.units = internal global [4096 x i16] zeroinitializer, align 16
@terminal = internal global i32 0, align 4

define internal i8* @handle_of(i32 %0) {
  %2 = sub i32 -10, %0
  %3 = call i8* @GetStdHandle(i32 %2)
  ret i8* %3
}

declare dllimport i8* @GetStdHandle(i32) local_unnamed_addr

define internal void @system_start() {
  ret void
}

define internal i32 @system_is_terminal(i32 %0) {
  %2 = alloca i32, align 4
  %3 = bitcast i32* %2 to i8*
  call void @llvm.lifetime.start.p0i8(i64 4, i8* nonnull %3)
  %4 = call i8* @handle_of(i32 %0)
  %5 = call i32 @GetConsoleMode(i8* %4, i32* nonnull %2)
  %6 = icmp ne i32 %5, 0
  %7 = zext i1 %6 to i32
  call void @llvm.lifetime.end.p0i8(i64 4, i8* nonnull %3)
  ret i32 %7
}

declare void @llvm.lifetime.start.p0i8(i64 immarg, i8* nocapture)

declare dllimport i32 @GetConsoleMode(i8*, i32*) local_unnamed_addr

declare void @llvm.lifetime.end.p0i8(i64 immarg, i8* nocapture)

define internal i32 @write_to_console(i32 %0, i8* nocapture readonly %1, i64 %2) {
  %4 = alloca [4 x i16], align 2
  %5 = alloca i32, align 4
  %6 = icmp eq i64 %2, 0
  br i1 %6, label %57, label %7

7:
  %8 = bitcast [4 x i16]* %4 to i8*
  %9 = bitcast i32* %5 to i8*
  %10 = getelementptr inbounds [4 x i16], [4 x i16]* %4, i64 0, i64 0
  br label %11

11:
  %12 = phi i64 [ 0, %7 ], [ %55, %54 ]
  %13 = getelementptr inbounds i8, i8* %1, i64 %12
  %14 = load i8, i8* %13, align 1
  %15 = load i32, i32* @write_to_console.count, align 4
  %16 = add nsw i32 %15, 1
  store i32 %16, i32* @write_to_console.count, align 4
  %17 = sext i32 %15 to i64
  %18 = getelementptr inbounds [4 x i8], [4 x i8]* @write_to_console.held, i64 0, i64 %17
  store i8 %14, i8* %18, align 1
  %19 = icmp sgt i32 %15, 0
  br i1 %19, label %20, label %24

20:
  %21 = load i8, i8* %13, align 1
  %22 = and i8 %21, -64
  %23 = icmp ne i8 %22, -128
  br label %24

24:
  %25 = phi i1 [ false, %11 ], [ %23, %20 ]
  %26 = sext i1 %25 to i32
  br i1 %25, label %38, label %27

27:
  %28 = load i8, i8* getelementptr inbounds ([4 x i8], [4 x i8]* @write_to_console.held, i64 0, i64 0), align 1
  %29 = icmp ugt i8 %28, -63
  %30 = select i1 %29, i32 2, i32 1
  %31 = icmp ugt i8 %28, -33
  %32 = zext i1 %31 to i32
  %33 = add nuw nsw i32 %30, %32
  %34 = icmp ugt i8 %28, -17
  %35 = zext i1 %34 to i32
  %36 = add nuw nsw i32 %33, %35
  %37 = icmp slt i32 %16, %36
  br i1 %37, label %51, label %38

38:
  call void @llvm.lifetime.start.p0i8(i64 8, i8* nonnull %8)
  call void @llvm.lifetime.start.p0i8(i64 4, i8* nonnull %9)
  %39 = add i32 %16, %26
  %40 = call i32 @MultiByteToWideChar(i32 65001, i32 0, i8* getelementptr inbounds ([4 x i8], [4 x i8]* @write_to_console.held, i64 0, i64 0), i32 %39, i16* nonnull %10, i32 4)
  store i32 %40, i32* %5, align 4
  %41 = call i8* @handle_of(i32 %0)
  %42 = load i32, i32* %5, align 4
  %43 = call i32 @WriteConsoleW(i8* %41, i8* nonnull %8, i32 %42, i32* nonnull %5, i8* null)
  %44 = icmp eq i32 %43, 0
  br i1 %44, label %48, label %45

45:
  %46 = sext i1 %25 to i64
  %47 = add i64 %12, %46
  store i32 0, i32* @write_to_console.count, align 4
  br label %48

48:
  %49 = phi i64 [ %47, %45 ], [ %12, %38 ]
  %50 = phi i32 [ 0, %45 ], [ 1, %38 ]
  call void @llvm.lifetime.end.p0i8(i64 4, i8* nonnull %9)
  call void @llvm.lifetime.end.p0i8(i64 8, i8* nonnull %8)
  br label %51

51:
  %52 = phi i64 [ %49, %48 ], [ %12, %27 ]
  %53 = phi i32 [ %50, %48 ], [ 4, %27 ]
  switch i32 %53, label %57 [
    i32 0, label %54
    i32 4, label %54
  ]

54:
  %55 = add i64 %52, 1
  %56 = icmp ult i64 %55, %2
  br i1 %56, label %11, label %57

57:
  %58 = phi i32 [ 2, %3 ], [ %53, %51 ], [ 2, %54 ]
  %59 = icmp eq i32 %58, 2
  %60 = zext i1 %59 to i32
  ret i32 %60
}

declare dllimport i32 @MultiByteToWideChar(i32, i32, i8*, i32, i16*, i32) local_unnamed_addr

declare dllimport i32 @WriteConsoleW(i8*, i8*, i32, i32*, i8*) local_unnamed_addr

define internal i32 @system_write(i32 %0, i8* %1, i64 %2) {
  %4 = alloca i32, align 4
  %5 = call i32 @system_is_terminal(i32 %0)
  %6 = icmp eq i32 %5, 0
  br i1 %6, label %9, label %7

7:
  %8 = call i32 @write_to_console(i32 %0, i8* %1, i64 %2)
  br label %34

9:
  %10 = bitcast i32* %4 to i8*
  call void @llvm.lifetime.start.p0i8(i64 4, i8* nonnull %10)
  %11 = icmp ne i64 %2, 0
  br i1 %11, label %12, label %30

12:
  %13 = call i8* @handle_of(i32 %0)
  %14 = trunc i64 %2 to i32
  %15 = call i32 @WriteFile(i8* %13, i8* %1, i32 %14, i32* nonnull %4, %struct._OVERLAPPED* null)
  %16 = icmp eq i32 %15, 0
  br i1 %16, label %30, label %24

17:
  %18 = call i8* @handle_of(i32 %0)
  %19 = getelementptr inbounds i8, i8* %1, i64 %28
  %20 = sub i64 %2, %28
  %21 = trunc i64 %20 to i32
  %22 = call i32 @WriteFile(i8* %18, i8* %19, i32 %21, i32* nonnull %4, %struct._OVERLAPPED* null)
  %23 = icmp eq i32 %22, 0
  br i1 %23, label %30, label %24

24:
  %25 = phi i64 [ %28, %17 ], [ 0, %12 ]
  %26 = load i32, i32* %4, align 4
  %27 = zext i32 %26 to i64
  %28 = add i64 %25, %27
  %29 = icmp ult i64 %28, %2
  br i1 %29, label %17, label %30

30:
  %31 = phi i1 [ %11, %9 ], [ %11, %12 ], [ %29, %24 ], [ %29, %17 ]
  %32 = xor i1 %31, true
  %33 = zext i1 %32 to i32
  call void @llvm.lifetime.end.p0i8(i64 4, i8* nonnull %10)
  br label %34

34:
  %35 = phi i32 [ %8, %7 ], [ %33, %30 ]
  ret i32 %35
}

declare dllimport i32 @WriteFile(i8*, i8*, i32, i32*, %struct._OVERLAPPED*) local_unnamed_addr

define internal i32 @system_has_no_reader() {
  %1 = call i32 @GetLastError()
  %2 = icmp eq i32 %1, 232
  br i1 %2, label %7, label %3

3:
  %4 = call i32 @GetLastError()
  %5 = icmp eq i32 %4, 109
  %6 = zext i1 %5 to i32
  br label %7

7:
  %8 = phi i32 [ 1, %0 ], [ %6, %3 ]
  ret i32 %8
}

declare dllimport i32 @GetLastError() local_unnamed_addr

define internal i8* @system_error() {
  %1 = call i32 @GetLastError()
  %2 = call i32 @FormatMessageA(i32 4863, i8* null, i32 %1, i32 1033, i8* getelementptr inbounds ([256 x i8], [256 x i8]* @system_error.text, i64 0, i64 0), i32 256, i8** null)
  %3 = icmp eq i32 %2, 0
  %4 = select i1 %3, i8* getelementptr inbounds ([19 x i8], [19 x i8]* @.system.str, i64 0, i64 0), i8* getelementptr inbounds ([256 x i8], [256 x i8]* @system_error.text, i64 0, i64 0)
  ret i8* %4
}

declare dllimport i32 @FormatMessageA(i32, i8*, i32, i32, i8*, i32, i8**) local_unnamed_addr

define internal i64 @system_read(i8* %0, i64 %1) {
  %3 = alloca i32, align 4
  %4 = alloca i32, align 4
  %5 = bitcast i32* %3 to i8*
  call void @llvm.lifetime.start.p0i8(i64 4, i8* nonnull %5)
  %6 = bitcast i32* %4 to i8*
  call void @llvm.lifetime.start.p0i8(i64 4, i8* nonnull %6)
  %7 = call i8* @handle_of(i32 0)
  %8 = call i32 @GetConsoleMode(i8* %7, i32* nonnull %4)
  %9 = icmp eq i32 %8, 0
  br i1 %9, label %10, label %25

10:
  %11 = call i8* @handle_of(i32 0)
  %12 = trunc i64 %1 to i32
  %13 = call i32 @ReadFile(i8* %11, i8* %0, i32 %12, i32* nonnull %3, %struct._OVERLAPPED* null)
  %14 = icmp eq i32 %13, 0
  br i1 %14, label %18, label %15

15:
  %16 = load i32, i32* %3, align 4
  %17 = zext i32 %16 to i64
  br label %61

18:
  %19 = call i32 @GetLastError()
  %20 = icmp ne i32 %19, 109
  %21 = sext i1 %20 to i64
  br label %61

22:
  %23 = phi i32 [ 0, %35 ], [ %54, %53 ]
  %24 = icmp eq i32 %23, 0
  br i1 %24, label %25, label %57

25:
  %26 = call i8* @handle_of(i32 0)
  %27 = call i32 @ReadConsoleW(i8* %26, i8* bitcast ([4096 x i16]* @system_read.units to i8*), i32 4096, i32* nonnull %3, i8* null)
  %28 = icmp eq i32 %27, 0
  br i1 %28, label %61, label %29

29:
  %30 = load i32, i32* %3, align 4
  %31 = icmp ne i32 %30, 0
  %32 = load i16, i16* getelementptr inbounds ([4096 x i16], [4096 x i16]* @system_read.units, i64 0, i64 0), align 16
  %33 = icmp eq i16 %32, 26
  %34 = select i1 %31, i1 %33, i1 false
  br i1 %34, label %61, label %35

35:
  %36 = icmp eq i32 %30, 0
  br i1 %36, label %22, label %37

37:
  %38 = load i32, i32* %4, align 4
  %39 = and i32 %38, 2
  %40 = icmp eq i32 %39, 0
  %41 = zext i32 %30 to i64
  br label %42

42:
  %43 = phi i64 [ 0, %37 ], [ %55, %53 ]
  %44 = phi i32 [ 0, %37 ], [ %54, %53 ]
  %45 = getelementptr inbounds [4096 x i16], [4096 x i16]* @system_read.units, i64 0, i64 %43
  %46 = load i16, i16* %45, align 2
  %47 = icmp ne i16 %46, 13
  %48 = select i1 %47, i1 true, i1 %40
  br i1 %48, label %49, label %53

49:
  %50 = add nsw i32 %44, 1
  %51 = sext i32 %44 to i64
  %52 = getelementptr inbounds [4096 x i16], [4096 x i16]* @system_read.units, i64 0, i64 %51
  store i16 %46, i16* %52, align 2
  br label %53

53:
  %54 = phi i32 [ %50, %49 ], [ %44, %42 ]
  %55 = add nuw nsw i64 %43, 1
  %56 = icmp eq i64 %55, %41
  br i1 %56, label %22, label %42

57:
  %58 = trunc i64 %1 to i32
  %59 = call i32 @WideCharToMultiByte(i32 65001, i32 0, i16* getelementptr inbounds ([4096 x i16], [4096 x i16]* @system_read.units, i64 0, i64 0), i32 %23, i8* %0, i32 %58, i8* null, i32* null)
  %60 = sext i32 %59 to i64
  br label %61

61:
  %62 = phi i64 [ %17, %15 ], [ %21, %18 ], [ %60, %57 ], [ -1, %25 ], [ 0, %29 ]
  call void @llvm.lifetime.end.p0i8(i64 4, i8* nonnull %6)
  call void @llvm.lifetime.end.p0i8(i64 4, i8* nonnull %5)
  ret i64 %62
}

declare dllimport i32 @ReadFile(i8*, i8*, i32, i32*, %struct._OVERLAPPED*) local_unnamed_addr

declare dllimport i32 @ReadConsoleW(i8*, i8*, i32, i32*, i8*) local_unnamed_addr

declare dllimport i32 @WideCharToMultiByte(i32, i32, i16*, i32, i8*, i32, i8*, i32*) local_unnamed_addr

define internal void @restore_terminal() {
  %1 = call i8* @handle_of(i32 0)
  %2 = load i32, i32* @terminal, align 4
  %3 = call i32 @SetConsoleMode(i8* %1, i32 %2)
  ret void
}

declare dllimport i32 @SetConsoleMode(i8*, i32) local_unnamed_addr

define internal i32 @on_event(i32 %0) {
  call void @restore_terminal()
  ret i32 0
}

define internal i32 @system_read_single_keys() {
  %1 = call i8* @handle_of(i32 0)
  %2 = call i32 @GetConsoleMode(i8* %1, i32* nonnull @terminal)
  %3 = icmp eq i32 %2, 0
  br i1 %3, label %15, label %4

4:
  %5 = call i32 @atexit(void ()* nonnull @restore_terminal)
  %6 = icmp eq i32 %5, 0
  br i1 %6, label %7, label %15

7:
  %8 = call i32 @SetConsoleCtrlHandler(i32 (i32)* nonnull @on_event, i32 1)
  %9 = call i8* @handle_of(i32 0)
  %10 = load i32, i32* @terminal, align 4
  %11 = and i32 %10, -8
  %12 = call i32 @SetConsoleMode(i8* %9, i32 %11)
  %13 = icmp ne i32 %12, 0
  %14 = zext i1 %13 to i32
  br label %15

15:
  %16 = phi i32 [ %14, %7 ], [ 0, %4 ], [ 0, %0 ]
  ret i32 %16
}

declare i32 @atexit(void ()*) local_unnamed_addr

declare dllimport i32 @SetConsoleCtrlHandler(i32 (i32)*, i32) local_unnamed_addr

