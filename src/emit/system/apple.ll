; Made by scripts/runtime-ll from sources with checksum 2955787715 37426. Do not edit.

%struct.termios = type { i64, i64, i64, i64, [20 x i8], i64, i64 }
%struct.pollfd = type { i32, i16, i16 }

@terminal = internal global %struct.termios zeroinitializer, align 8
@system_read_single_keys.endings = internal constant [4 x i32] [i32 1, i32 2, i32 3, i32 15], align 4

define internal void @system_start() {
  %1 = call void (i32)* @signal(i32 13, void (i32)* nonnull inttoptr (i64 1 to void (i32)*))
  ret void
}

declare void (i32)* @signal(i32, void (i32)*) local_unnamed_addr

define internal i32 @system_is_terminal(i32 %0) {
  %2 = call i32 @isatty(i32 %0)
  ret i32 %2
}

declare i32 @isatty(i32) local_unnamed_addr

define internal i32 @should_retry(i32 %0, i16 signext %1) {
  %3 = alloca %struct.pollfd, align 4
  %4 = call i32* @__error()
  %5 = load i32, i32* %4, align 4
  %6 = icmp eq i32 %5, 35
  br i1 %6, label %12, label %7

7:
  %8 = call i32* @__error()
  %9 = load i32, i32* %8, align 4
  %10 = icmp eq i32 %9, 4
  %11 = zext i1 %10 to i32
  br label %26

12:
  %13 = bitcast %struct.pollfd* %3 to i8*
  call void @llvm.lifetime.start.p0i8(i64 8, i8* nonnull %13)
  %14 = getelementptr inbounds %struct.pollfd, %struct.pollfd* %3, i64 0, i32 0
  store i32 %0, i32* %14, align 4
  %15 = getelementptr inbounds %struct.pollfd, %struct.pollfd* %3, i64 0, i32 1
  store i16 %1, i16* %15, align 4
  %16 = getelementptr inbounds %struct.pollfd, %struct.pollfd* %3, i64 0, i32 2
  store i16 0, i16* %16, align 2
  %17 = call i32 @poll(%struct.pollfd* nonnull %3, i32 1, i32 -1)
  %18 = icmp sgt i32 %17, -1
  br i1 %18, label %24, label %19

19:
  %20 = call i32* @__error()
  %21 = load i32, i32* %20, align 4
  %22 = icmp eq i32 %21, 4
  %23 = zext i1 %22 to i32
  br label %24

24:
  %25 = phi i32 [ 1, %12 ], [ %23, %19 ]
  call void @llvm.lifetime.end.p0i8(i64 8, i8* nonnull %13)
  br label %26

26:
  %27 = phi i32 [ %11, %7 ], [ %25, %24 ]
  ret i32 %27
}

declare i32* @__error() local_unnamed_addr

declare void @llvm.lifetime.start.p0i8(i64 immarg, i8* nocapture)

declare i32 @poll(%struct.pollfd*, i32, i32) local_unnamed_addr

declare void @llvm.lifetime.end.p0i8(i64 immarg, i8* nocapture)

define internal i32 @system_write(i32 %0, i8* %1, i64 %2) {
  br label %4

4:
  %5 = phi i64 [ 0, %3 ], [ %20, %19 ]
  %6 = icmp ult i64 %5, %2
  br i1 %6, label %7, label %22

7:
  %8 = getelementptr inbounds i8, i8* %1, i64 %5
  %9 = sub i64 %2, %5
  %10 = call i64 @write(i32 %0, i8* %8, i64 %9)
  %11 = icmp sgt i64 %10, -1
  br i1 %11, label %12, label %14

12:
  %13 = add i64 %10, %5
  br label %17

14:
  %15 = call i32 @should_retry(i32 %0, i16 signext 4)
  %16 = icmp eq i32 %15, 0
  br i1 %16, label %19, label %17

17:
  %18 = phi i64 [ %13, %12 ], [ %5, %14 ]
  br label %19

19:
  %20 = phi i64 [ %18, %17 ], [ %5, %14 ]
  %21 = phi i1 [ true, %17 ], [ false, %14 ]
  br i1 %21, label %4, label %22

22:
  %23 = xor i1 %6, true
  %24 = zext i1 %23 to i32
  ret i32 %24
}

declare i64 @write(i32, i8*, i64) local_unnamed_addr

define internal i32 @system_has_no_reader() {
  %1 = call i32* @__error()
  %2 = load i32, i32* %1, align 4
  %3 = icmp eq i32 %2, 32
  %4 = zext i1 %3 to i32
  ret i32 %4
}

define internal i8* @system_error() {
  %1 = call i32* @__error()
  %2 = load i32, i32* %1, align 4
  %3 = call i8* @strerror(i32 %2)
  ret i8* %3
}

declare i8* @strerror(i32) local_unnamed_addr

define internal i64 @system_read(i8* %0, i64 %1) {
  br label %3

3:
  %4 = phi i64 [ undef, %2 ], [ %12, %11 ]
  %5 = call i64 @read(i32 0, i8* %0, i64 %1)
  %6 = icmp sgt i64 %5, -1
  br i1 %6, label %11, label %7

7:
  %8 = call i32 @should_retry(i32 0, i16 signext 1)
  %9 = icmp eq i32 %8, 0
  %10 = select i1 %9, i64 %5, i64 %4
  br label %11

11:
  %12 = phi i64 [ %5, %3 ], [ %10, %7 ]
  %13 = phi i1 [ true, %3 ], [ %9, %7 ]
  br i1 %13, label %14, label %3

14:
  ret i64 %12
}

declare i64 @read(i32, i8*, i64) local_unnamed_addr

define internal void @restore_terminal() {
  %1 = call i32 @tcsetattr(i32 0, i32 0, %struct.termios* nonnull @terminal)
  ret void
}

declare i32 @tcsetattr(i32, i32, %struct.termios*) local_unnamed_addr

define internal void @die_of(i32 %0) {
  call void @restore_terminal()
  %2 = call void (i32)* @signal(i32 %0, void (i32)* null)
  %3 = call i32 @raise(i32 %0)
  ret void
}

declare i32 @raise(i32) local_unnamed_addr

define internal i32 @system_read_single_keys() {
  %1 = alloca %struct.termios, align 8
  %2 = call i32 @tcgetattr(i32 0, %struct.termios* nonnull @terminal)
  %3 = icmp eq i32 %2, 0
  br i1 %3, label %4, label %28

4:
  %5 = call i32 @atexit(void ()* nonnull @restore_terminal)
  %6 = icmp eq i32 %5, 0
  br i1 %6, label %17, label %28

7:
  %8 = bitcast %struct.termios* %1 to i8*
  call void @llvm.lifetime.start.p0i8(i64 72, i8* nonnull %8)
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* nonnull align 8 dereferenceable(72) %8, i8* nonnull align 8 dereferenceable(72) bitcast (%struct.termios* @terminal to i8*), i64 72, i1 false)
  %9 = getelementptr inbounds %struct.termios, %struct.termios* %1, i64 0, i32 3
  %10 = load i64, i64* %9, align 8
  %11 = and i64 %10, -393
  store i64 %11, i64* %9, align 8
  %12 = getelementptr inbounds %struct.termios, %struct.termios* %1, i64 0, i32 4, i64 16
  store i8 1, i8* %12, align 8
  %13 = getelementptr inbounds %struct.termios, %struct.termios* %1, i64 0, i32 4, i64 17
  store i8 0, i8* %13, align 1
  %14 = call i32 @tcsetattr(i32 0, i32 0, %struct.termios* nonnull %1)
  %15 = icmp eq i32 %14, 0
  %16 = zext i1 %15 to i32
  call void @llvm.lifetime.end.p0i8(i64 72, i8* nonnull %8)
  br label %28

17:
  %18 = phi i64 [ %26, %25 ], [ 0, %4 ]
  %19 = getelementptr inbounds [4 x i32], [4 x i32]* @system_read_single_keys.endings, i64 0, i64 %18
  %20 = load i32, i32* %19, align 4
  %21 = call void (i32)* @signal(i32 %20, void (i32)* nonnull inttoptr (i64 1 to void (i32)*))
  %22 = icmp eq void (i32)* %21, inttoptr (i64 1 to void (i32)*)
  br i1 %22, label %25, label %23

23:
  %24 = call void (i32)* @signal(i32 %20, void (i32)* nonnull @die_of)
  br label %25

25:
  %26 = add nuw nsw i64 %18, 1
  %27 = icmp eq i64 %26, 4
  br i1 %27, label %7, label %17

28:
  %29 = phi i32 [ %16, %7 ], [ 0, %4 ], [ 0, %0 ]
  ret i32 %29
}

declare i32 @tcgetattr(i32, %struct.termios*) local_unnamed_addr

declare i32 @atexit(void ()*) local_unnamed_addr

declare void @llvm.memcpy.p0i8.p0i8.i64(i8* noalias nocapture writeonly, i8* noalias nocapture readonly, i64, i1 immarg)

