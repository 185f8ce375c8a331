; Made by scripts/runtime-ll from sources with checksum 2955787715 37426. Do not edit.

%struct.termios = type { i32, i32, i32, i32, i8, [32 x i8], i32, i32 }
%struct.pollfd = type { i32, i16, i16 }

@terminal = internal global %struct.termios zeroinitializer, align 4
@system_read_single_keys.endings = internal constant [4 x i32] [i32 1, i32 2, i32 3, i32 15], align 16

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
  %4 = call i32* @__errno_location()
  %5 = load i32, i32* %4, align 4
  %6 = icmp eq i32 %5, 11
  br i1 %6, label %10, label %7

7:
  %8 = icmp eq i32 %5, 4
  %9 = zext i1 %8 to i32
  br label %23

10:
  %11 = bitcast %struct.pollfd* %3 to i8*
  call void @llvm.lifetime.start.p0i8(i64 8, i8* nonnull %11)
  %12 = getelementptr inbounds %struct.pollfd, %struct.pollfd* %3, i64 0, i32 0
  store i32 %0, i32* %12, align 4
  %13 = getelementptr inbounds %struct.pollfd, %struct.pollfd* %3, i64 0, i32 1
  store i16 %1, i16* %13, align 4
  %14 = getelementptr inbounds %struct.pollfd, %struct.pollfd* %3, i64 0, i32 2
  store i16 0, i16* %14, align 2
  %15 = call i32 @poll(%struct.pollfd* nonnull %3, i64 1, i32 -1)
  %16 = icmp sgt i32 %15, -1
  br i1 %16, label %21, label %17

17:
  %18 = load i32, i32* %4, align 4
  %19 = icmp eq i32 %18, 4
  %20 = zext i1 %19 to i32
  br label %21

21:
  %22 = phi i32 [ 1, %10 ], [ %20, %17 ]
  call void @llvm.lifetime.end.p0i8(i64 8, i8* nonnull %11)
  br label %23

23:
  %24 = phi i32 [ %9, %7 ], [ %22, %21 ]
  ret i32 %24
}

declare i32* @__errno_location() local_unnamed_addr

declare void @llvm.lifetime.start.p0i8(i64 immarg, i8* nocapture)

declare i32 @poll(%struct.pollfd*, i64, i32) local_unnamed_addr

declare void @llvm.lifetime.end.p0i8(i64 immarg, i8* nocapture)

define internal i32 @system_write(i32 %0, i8* nocapture readonly %1, i64 %2) {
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

declare i64 @write(i32, i8* nocapture readonly, i64) local_unnamed_addr

define internal i32 @system_has_no_reader() {
  %1 = call i32* @__errno_location()
  %2 = load i32, i32* %1, align 4
  %3 = icmp eq i32 %2, 32
  %4 = zext i1 %3 to i32
  ret i32 %4
}

define internal i8* @system_error() {
  %1 = call i32* @__errno_location()
  %2 = load i32, i32* %1, align 4
  %3 = call i8* @strerror(i32 %2)
  ret i8* %3
}

declare i8* @strerror(i32) local_unnamed_addr

define internal i64 @system_read(i8* nocapture %0, i64 %1) {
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

declare i64 @read(i32, i8* nocapture, i64) local_unnamed_addr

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
  %1 = alloca %struct.termios, align 4
  %2 = call i32 @tcgetattr(i32 0, %struct.termios* nonnull @terminal)
  %3 = icmp eq i32 %2, 0
  br i1 %3, label %4, label %28

4:
  %5 = call i32 @atexit(void ()* nonnull @restore_terminal)
  %6 = icmp eq i32 %5, 0
  br i1 %6, label %17, label %28

7:
  %8 = bitcast %struct.termios* %1 to i8*
  call void @llvm.lifetime.start.p0i8(i64 60, i8* nonnull %8)
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* nonnull align 4 dereferenceable(60) %8, i8* nonnull align 4 dereferenceable(60) bitcast (%struct.termios* @terminal to i8*), i64 60, i1 false)
  %9 = getelementptr inbounds %struct.termios, %struct.termios* %1, i64 0, i32 3
  %10 = load i32, i32* %9, align 4
  %11 = and i32 %10, -12
  store i32 %11, i32* %9, align 4
  %12 = getelementptr inbounds %struct.termios, %struct.termios* %1, i64 0, i32 5, i64 6
  store i8 1, i8* %12, align 1
  %13 = getelementptr inbounds %struct.termios, %struct.termios* %1, i64 0, i32 5, i64 5
  store i8 0, i8* %13, align 2
  %14 = call i32 @tcsetattr(i32 0, i32 0, %struct.termios* nonnull %1)
  %15 = icmp eq i32 %14, 0
  %16 = zext i1 %15 to i32
  call void @llvm.lifetime.end.p0i8(i64 60, i8* nonnull %8)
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

