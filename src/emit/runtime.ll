; Made by scripts/runtime-ll from runtime.c with checksum 2835193687 16564. Do not edit.

%struct.list = type { i64*, i64 }
%struct.termios = type { i32, i32, i32, i32, i8, [32 x i8], i32, i32 }
%struct.pollfd = type { i32, i16, i16 }

@.str = private unnamed_addr constant [4 x i8] c"%ld\00", align 1
@.str.1 = private unnamed_addr constant [10 x i8] c": error: \00", align 1
@.str.2 = private unnamed_addr constant [2 x i8] c"\0A\00", align 1
@output = internal global [65536 x i8] zeroinitializer, align 16
@output_length = internal global i64 0, align 8
@.str.3 = private unnamed_addr constant [26 x i8] c"cannot write the output: \00", align 1
@start.signature = internal constant [17 x i8] c"\00Built by esojit\00", align 16
@is_terminal = internal global i32 0, align 4
@.str.4 = private unnamed_addr constant [2 x i8] c":\00", align 1
@.str.5 = private unnamed_addr constant [1 x i8] zeroinitializer, align 1
@.str.6 = private unnamed_addr constant [73 x i8] c"a value does not fit in a 64-bit integer; `esojit run` has no such limit\00", align 1
@allocate.total = internal global i64 0, align 8
@.str.7 = private unnamed_addr constant [14 x i8] c"out of memory\00", align 1
@.str.8 = private unnamed_addr constant [17 x i8] c"division by zero\00", align 1
@first_tape = internal global [4096 x i32] zeroinitializer, align 16
@tape = internal global i32* getelementptr inbounds ([4096 x i32], [4096 x i32]* @first_tape, i64 0, i64 0), align 8
@tape_length = internal global i64 4096, align 8
@.str.9 = private unnamed_addr constant [41 x i8] c"the pointer moved left of the first cell\00", align 1
@first_ring = internal global [1 x i64] zeroinitializer, align 8
@ring = internal global i64* getelementptr inbounds ([1 x i64], [1 x i64]* @first_ring, i64 0, i64 0), align 8
@reset_ring.bytes = internal global i64 0, align 8
@array = internal global [1048576 x i64] zeroinitializer, align 16
@.str.10 = private unnamed_addr constant [34 x i8] c"the address is outside the memory\00", align 1
@lists = internal global [32 x %struct.list] zeroinitializer, align 16
@.str.11 = private unnamed_addr constant [2 x i8] c" \00", align 1
@.str.12 = private unnamed_addr constant [2 x i8] c"[\00", align 1
@.str.13 = private unnamed_addr constant [2 x i8] c"]\00", align 1
@.str.14 = private unnamed_addr constant [6 x i8] c"[... \00", align 1
@.str.15 = private unnamed_addr constant [6 x i8] c" ...]\00", align 1
@peek.has_ended = internal global i32 0, align 4
@input_next = internal global i64 0, align 8
@input_end = internal global i64 0, align 8
@input = internal global [65536 x i8] zeroinitializer, align 16
@.str.16 = private unnamed_addr constant [24 x i8] c"cannot read the input: \00", align 1
@.str.17 = private unnamed_addr constant [3 x i8] c"> \00", align 1
@terminal = internal global %struct.termios zeroinitializer, align 4
@read_single_keys.endings = internal constant [4 x i32] [i32 1, i32 2, i32 3, i32 15], align 16
@read_key.has_looked = internal global i32 0, align 4
@read_key.has_prompt = internal global i32 0, align 4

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

define internal i32 @write_all(i32 %0, i8* nocapture readonly %1, i64 %2) {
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

define internal void @say(i8* nocapture readonly %0) {
  %2 = call i64 @strlen(i8* nonnull dereferenceable(1) %0)
  %3 = call i32 @write_all(i32 2, i8* %0, i64 %2)
  ret void
}

declare i64 @strlen(i8* nocapture) local_unnamed_addr

define internal void @say_number(i64 %0) {
  %2 = alloca [24 x i8], align 16
  %3 = getelementptr inbounds [24 x i8], [24 x i8]* %2, i64 0, i64 0
  call void @llvm.lifetime.start.p0i8(i64 24, i8* nonnull %3)
  %4 = call i32 (i8*, i64, i8*, ...) @snprintf(i8* nonnull %3, i64 24, i8* getelementptr inbounds ([4 x i8], [4 x i8]* @.str, i64 0, i64 0), i64 %0)
  call void @say(i8* nonnull %3)
  call void @llvm.lifetime.end.p0i8(i64 24, i8* nonnull %3)
  ret void
}

declare i32 @snprintf(i8* noalias nocapture writeonly, i64, i8* nocapture readonly, ...) local_unnamed_addr

define internal void @quit(i32 %0, i8* nocapture readonly %1, i8* nocapture readonly %2) cold noreturn noinline {
  call void @say(i8* getelementptr inbounds ([10 x i8], [10 x i8]* @.str.1, i64 0, i64 0))
  call void @say(i8* %1)
  call void @say(i8* %2)
  call void @say(i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.2, i64 0, i64 0))
  call void @exit(i32 %0)
  unreachable
}

declare void @exit(i32) local_unnamed_addr noreturn

define internal void @io_error(i8* nocapture readonly %0) cold noreturn noinline {
  %2 = call i32* @__errno_location()
  %3 = load i32, i32* %2, align 4
  %4 = call i8* @strerror(i32 %3)
  %5 = load i8*, i8** @program_name, align 8
  call void @say(i8* %5)
  call void @quit(i32 1, i8* %0, i8* %4)
  unreachable
}

declare i8* @strerror(i32) local_unnamed_addr

define internal void @flush() {
  %1 = load i64, i64* @output_length, align 8
  %2 = call i32 @write_all(i32 1, i8* getelementptr inbounds ([65536 x i8], [65536 x i8]* @output, i64 0, i64 0), i64 %1)
  %3 = icmp eq i32 %2, 0
  br i1 %3, label %4, label %10

4:
  %5 = call i32* @__errno_location()
  %6 = load i32, i32* %5, align 4
  %7 = icmp eq i32 %6, 32
  br i1 %7, label %8, label %9

8:
  call void @exit(i32 0)
  unreachable

9:
  call void @io_error(i8* getelementptr inbounds ([26 x i8], [26 x i8]* @.str.3, i64 0, i64 0))
  unreachable

10:
  store i64 0, i64* @output_length, align 8
  ret void
}

define internal void @start() {
  %1 = load volatile i8, i8* getelementptr inbounds ([17 x i8], [17 x i8]* @start.signature, i64 0, i64 0), align 16
  %2 = call void (i32)* @__sysv_signal(i32 13, void (i32)* nonnull inttoptr (i64 1 to void (i32)*))
  %3 = call i32 @isatty(i32 1)
  store i32 %3, i32* @is_terminal, align 4
  call void @flush()
  ret void
}

declare void (i32)* @__sysv_signal(i32, void (i32)*) local_unnamed_addr

declare i32 @isatty(i32) local_unnamed_addr

define internal void @finish(i64 %0) cold noreturn noinline {
  call void @flush()
  %2 = trunc i64 %0 to i32
  %3 = and i32 %2, 255
  call void @exit(i32 %3)
  unreachable
}

define internal void @fail(i64 %0, i8* nocapture readonly %1) cold noreturn noinline {
  call void @flush()
  %3 = load i8*, i8** @program_name, align 8
  call void @say(i8* %3)
  %4 = load i32*, i32** @places, align 8
  %5 = shl nsw i64 %0, 1
  br label %7

6:
  call void @quit(i32 1, i8* %1, i8* getelementptr inbounds ([1 x i8], [1 x i8]* @.str.5, i64 0, i64 0))
  unreachable

7:
  %8 = phi i64 [ 0, %2 ], [ %13, %7 ]
  call void @say(i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.4, i64 0, i64 0))
  %9 = add nuw nsw i64 %8, %5
  %10 = getelementptr inbounds i32, i32* %4, i64 %9
  %11 = load i32, i32* %10, align 4
  %12 = sext i32 %11 to i64
  call void @say_number(i64 %12)
  %13 = add nuw nsw i64 %8, 1
  %14 = icmp eq i64 %8, 0
  br i1 %14, label %7, label %6
}

define internal void @overflow(i64 %0) cold noreturn noinline {
  call void @fail(i64 %0, i8* getelementptr inbounds ([73 x i8], [73 x i8]* @.str.6, i64 0, i64 0))
  unreachable
}

define internal i8* @allocate(i64 %0, i64 %1) cold noinline {
  %3 = sub i64 %0, %1
  %4 = load i64, i64* @allocate.total, align 8
  %5 = add i64 %4, %3
  store i64 %5, i64* @allocate.total, align 8
  %6 = icmp ult i64 %5, 2147483649
  br i1 %6, label %7, label %9

7:
  %8 = call noalias i8* @calloc(i64 %0, i64 1)
  br label %9

9:
  %10 = phi i8* [ %8, %7 ], [ null, %2 ]
  %11 = icmp eq i8* %10, null
  br i1 %11, label %12, label %14

12:
  call void @flush()
  %13 = load i8*, i8** @program_name, align 8
  call void @say(i8* %13)
  call void @quit(i32 3, i8* getelementptr inbounds ([14 x i8], [14 x i8]* @.str.7, i64 0, i64 0), i8* getelementptr inbounds ([1 x i8], [1 x i8]* @.str.5, i64 0, i64 0))
  unreachable

14:
  ret i8* %10
}

declare noalias i8* @calloc(i64, i64) local_unnamed_addr

define internal i64 @to_signed(i64 returned %0) alwaysinline {
  ret i64 %0
}

declare void @llvm.memcpy.p0i8.p0i8.i64(i8* noalias nocapture writeonly, i8* noalias nocapture readonly, i64, i1 immarg)

define internal i64 @add(i64 %0, i64 %1) alwaysinline {
  %3 = add i64 %1, %0
  ret i64 %3
}

define internal i64 @sub(i64 %0, i64 %1) alwaysinline {
  %3 = sub i64 %0, %1
  ret i64 %3
}

define internal i64 @mul(i64 %0, i64 %1) alwaysinline {
  %3 = mul i64 %1, %0
  ret i64 %3
}

define internal i64 @equal(i64 %0, i64 %1) alwaysinline {
  %3 = icmp eq i64 %0, %1
  %4 = zext i1 %3 to i64
  ret i64 %4
}

define internal i64 @less(i64 %0, i64 %1) alwaysinline {
  %3 = icmp slt i64 %0, %1
  %4 = zext i1 %3 to i64
  ret i64 %4
}

define internal i64 @at_least(i64 %0, i64 %1) alwaysinline {
  %3 = icmp sge i64 %0, %1
  %4 = zext i1 %3 to i64
  ret i64 %4
}

define internal i64 @narrow(i64 %0) alwaysinline {
  %2 = shl i64 %0, 32
  %3 = ashr exact i64 %2, 32
  ret i64 %3
}

define internal i64 @exact_add(i64 %0, i64 %1, i64 %2) alwaysinline {
  %4 = call { i64, i1 } @llvm.sadd.with.overflow.i64(i64 %0, i64 %1)
  %5 = extractvalue { i64, i1 } %4, 1
  br i1 %5, label %6, label %7

6:
  call void @overflow(i64 %2)
  unreachable

7:
  %8 = extractvalue { i64, i1 } %4, 0
  ret i64 %8
}

declare { i64, i1 } @llvm.sadd.with.overflow.i64(i64, i64)

define internal i64 @exact_sub(i64 %0, i64 %1, i64 %2) alwaysinline {
  %4 = call { i64, i1 } @llvm.ssub.with.overflow.i64(i64 %0, i64 %1)
  %5 = extractvalue { i64, i1 } %4, 1
  br i1 %5, label %6, label %7

6:
  call void @overflow(i64 %2)
  unreachable

7:
  %8 = extractvalue { i64, i1 } %4, 0
  ret i64 %8
}

declare { i64, i1 } @llvm.ssub.with.overflow.i64(i64, i64)

define internal i64 @exact_mul(i64 %0, i64 %1, i64 %2) alwaysinline {
  %4 = call { i64, i1 } @llvm.smul.with.overflow.i64(i64 %0, i64 %1)
  %5 = extractvalue { i64, i1 } %4, 1
  br i1 %5, label %6, label %7

6:
  call void @overflow(i64 %2)
  unreachable

7:
  %8 = extractvalue { i64, i1 } %4, 0
  ret i64 %8
}

declare { i64, i1 } @llvm.smul.with.overflow.i64(i64, i64)

define internal i64 @exact_div(i64 %0, i64 %1, i64 %2) alwaysinline {
  %4 = icmp eq i64 %1, 0
  br i1 %4, label %5, label %6

5:
  call void @fail(i64 %2, i8* getelementptr inbounds ([17 x i8], [17 x i8]* @.str.8, i64 0, i64 0))
  unreachable

6:
  %7 = icmp eq i64 %1, -1
  %8 = icmp eq i64 %0, -9223372036854775808
  %9 = and i1 %8, %7
  br i1 %9, label %10, label %11

10:
  call void @overflow(i64 %2)
  unreachable

11:
  %12 = srem i64 %0, %1
  %13 = icmp eq i64 %12, 0
  %14 = xor i64 %1, %0
  %15 = ashr i64 %14, 63
  %16 = select i1 %13, i64 0, i64 %15
  %17 = sdiv i64 %0, %1
  %18 = add i64 %16, %17
  ret i64 %18
}

define internal i64 @exact_rem(i64 %0, i64 %1, i64 %2) alwaysinline {
  switch i64 %1, label %5 [
    i64 0, label %4
    i64 -1, label %7
  ]

4:
  call void @fail(i64 %2, i8* getelementptr inbounds ([17 x i8], [17 x i8]* @.str.8, i64 0, i64 0))
  unreachable

5:
  %6 = srem i64 %0, %1
  br label %7

7:
  %8 = phi i64 [ %6, %5 ], [ 0, %3 ]
  %9 = icmp eq i64 %8, 0
  br i1 %9, label %18, label %10

10:
  %11 = lshr i64 %0, 63
  %12 = trunc i64 %11 to i32
  %13 = lshr i64 %1, 63
  %14 = trunc i64 %13 to i32
  %15 = icmp eq i32 %12, %14
  %16 = select i1 %15, i64 0, i64 %1
  %17 = add nsw i64 %8, %16
  br label %18

18:
  %19 = phi i64 [ %8, %7 ], [ %17, %10 ]
  ret i64 %19
}

define internal i64 @tape_cell(i64 %0) alwaysinline {
  %2 = load i32*, i32** @tape, align 8
  %3 = getelementptr inbounds i32, i32* %2, i64 %0
  %4 = load i32, i32* %3, align 4
  %5 = sext i32 %4 to i64
  ret i64 %5
}

define internal void @set_tape_cell(i64 %0, i64 %1) alwaysinline {
  %3 = trunc i64 %1 to i32
  %4 = load i32*, i32** @tape, align 8
  %5 = getelementptr inbounds i32, i32* %4, i64 %0
  store i32 %3, i32* %5, align 4
  ret void
}

define internal void @grow_tape() cold noinline {
  %1 = load i64, i64* @tape_length, align 8
  %2 = shl i64 %1, 2
  %3 = shl i64 %1, 3
  %4 = load i32*, i32** @tape, align 8
  %5 = icmp eq i32* %4, getelementptr inbounds ([4096 x i32], [4096 x i32]* @first_tape, i64 0, i64 0)
  %6 = select i1 %5, i64 0, i64 %2
  %7 = call i8* @allocate(i64 %3, i64 %6)
  %8 = load i8*, i8** bitcast (i32** @tape to i8**), align 8
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* align 4 %7, i8* align 4 %8, i64 %2, i1 false)
  %9 = load i32*, i32** @tape, align 8
  %10 = icmp eq i32* %9, getelementptr inbounds ([4096 x i32], [4096 x i32]* @first_tape, i64 0, i64 0)
  br i1 %10, label %13, label %11

11:
  %12 = bitcast i32* %9 to i8*
  call void @free(i8* %12)
  br label %13

13:
  store i8* %7, i8** bitcast (i32** @tape to i8**), align 8
  %14 = load i64, i64* @tape_length, align 8
  %15 = shl nsw i64 %14, 1
  store i64 %15, i64* @tape_length, align 8
  ret void
}

declare void @free(i8* nocapture) local_unnamed_addr

define internal i64 @move_right(i64 %0, i64 %1) alwaysinline {
  %3 = add nsw i64 %1, %0
  %4 = load i64, i64* @tape_length, align 8
  %5 = icmp slt i64 %3, %4
  br i1 %5, label %7, label %6

6:
  call void @grow_tape()
  br label %7

7:
  ret i64 %3
}

define internal i64 @move_left(i64 %0, i64 %1, i64 %2) alwaysinline {
  %4 = icmp slt i64 %0, %1
  br i1 %4, label %5, label %7

5:
  %6 = add nsw i64 %2, %0
  call void @fail(i64 %6, i8* getelementptr inbounds ([41 x i8], [41 x i8]* @.str.9, i64 0, i64 0))
  unreachable

7:
  %8 = sub nsw i64 %0, %1
  ret i64 %8
}

define internal i64 @ring_cell(i64 %0) alwaysinline {
  %2 = load i64*, i64** @ring, align 8
  %3 = getelementptr inbounds i64, i64* %2, i64 %0
  %4 = load i64, i64* %3, align 8
  ret i64 %4
}

define internal void @set_ring_cell(i64 %0, i64 %1) alwaysinline {
  %3 = load i64*, i64** @ring, align 8
  %4 = getelementptr inbounds i64, i64* %3, i64 %0
  store i64 %1, i64* %4, align 8
  ret void
}

define internal i64 @turn(i64 %0, i64 %1, i64 %2) alwaysinline {
  %4 = sub nsw i64 %2, %1
  %5 = icmp sgt i64 %4, %0
  %6 = add nsw i64 %1, %0
  %7 = select i1 %5, i64 0, i64 %2
  %8 = sub i64 %6, %7
  ret i64 %8
}

define internal void @reset_ring(i64 %0) {
  %2 = load i64*, i64** @ring, align 8
  %3 = icmp eq i64* %2, getelementptr inbounds ([1 x i64], [1 x i64]* @first_ring, i64 0, i64 0)
  br i1 %3, label %6, label %4

4:
  %5 = bitcast i64* %2 to i8*
  call void @free(i8* %5)
  br label %6

6:
  %7 = shl i64 %0, 3
  %8 = load i64, i64* @reset_ring.bytes, align 8
  %9 = call i8* @allocate(i64 %7, i64 %8)
  store i8* %9, i8** bitcast (i64** @ring to i8**), align 8
  store i64 %7, i64* @reset_ring.bytes, align 8
  ret void
}

define internal i64 @array_cell(i64 %0) alwaysinline {
  %2 = getelementptr inbounds [1048576 x i64], [1048576 x i64]* @array, i64 0, i64 %0
  %3 = load i64, i64* %2, align 8
  ret i64 %3
}

define internal void @set_array_cell(i64 %0, i64 %1) alwaysinline {
  %3 = getelementptr inbounds [1048576 x i64], [1048576 x i64]* @array, i64 0, i64 %0
  store i64 %1, i64* %3, align 8
  ret void
}

define internal i64 @checked_address(i64 returned %0, i64 %1) alwaysinline {
  %3 = icmp ugt i64 %0, 1048575
  br i1 %3, label %4, label %5

4:
  call void @fail(i64 %1, i8* getelementptr inbounds ([34 x i8], [34 x i8]* @.str.10, i64 0, i64 0))
  unreachable

5:
  ret i64 %0
}

define internal i64 @wrapped(i64 %0, i64 %1) alwaysinline {
  %3 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 1
  %4 = load i64, i64* %3, align 8
  %5 = add nsw i64 %4, -1
  %6 = and i64 %5, %1
  ret i64 %6
}

define internal i64 @element(i64 %0, i64 %1) alwaysinline {
  %3 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 0
  %4 = load i64*, i64** %3, align 16
  %5 = getelementptr inbounds i64, i64* %4, i64 %1
  %6 = load i64, i64* %5, align 8
  ret i64 %6
}

define internal void @set_element(i64 %0, i64 %1, i64 %2) alwaysinline {
  %4 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 0
  %5 = load i64*, i64** %4, align 16
  %6 = getelementptr inbounds i64, i64* %5, i64 %1
  store i64 %2, i64* %6, align 8
  ret void
}

define internal void @grow_list(i64 %0, i64 %1, i64 %2, i64 %3) cold noinline {
  %5 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0
  %6 = getelementptr inbounds %struct.list, %struct.list* %5, i64 0, i32 0
  %7 = load i64*, i64** %6, align 16
  %8 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 1
  %9 = load i64, i64* %8, align 8
  %10 = sub i64 %2, %1
  %11 = add nsw i64 %10, %3
  br label %12

12:
  %13 = phi i64 [ 256, %4 ], [ %15, %12 ]
  %14 = icmp slt i64 %13, %11
  %15 = shl nsw i64 %13, 1
  br i1 %14, label %12, label %16

16:
  %17 = shl i64 %13, 3
  %18 = shl i64 %9, 3
  %19 = call i8* @allocate(i64 %17, i64 %18)
  %20 = bitcast %struct.list* %5 to i8**
  store i8* %19, i8** %20, align 16
  store i64 %13, i64* %8, align 8
  %21 = icmp sgt i64 %2, %1
  br i1 %21, label %22, label %25

22:
  %23 = add nsw i64 %9, -1
  %24 = add nsw i64 %13, -1
  br label %27

25:
  %26 = bitcast i64* %7 to i8*
  call void @free(i8* %26)
  ret void

27:
  %28 = phi i64 [ %1, %22 ], [ %35, %27 ]
  %29 = and i64 %28, %23
  %30 = getelementptr inbounds i64, i64* %7, i64 %29
  %31 = load i64, i64* %30, align 8
  %32 = load i64*, i64** %6, align 16
  %33 = and i64 %28, %24
  %34 = getelementptr inbounds i64, i64* %32, i64 %33
  store i64 %31, i64* %34, align 8
  %35 = add nsw i64 %28, 1
  %36 = icmp eq i64 %35, %2
  br i1 %36, label %25, label %27
}

define internal void @reserve(i64 %0, i64 %1, i64 %2, i64 %3) alwaysinline {
  %5 = sub i64 %2, %1
  %6 = add nsw i64 %5, %3
  %7 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 1
  %8 = load i64, i64* %7, align 8
  %9 = icmp sgt i64 %6, %8
  br i1 %9, label %10, label %11

10:
  call void @grow_list(i64 %0, i64 %1, i64 %2, i64 %3)
  br label %11

11:
  ret void
}

define internal void @write_byte(i64 %0) {
  %2 = trunc i64 %0 to i8
  %3 = load i64, i64* @output_length, align 8
  %4 = add i64 %3, 1
  store i64 %4, i64* @output_length, align 8
  %5 = getelementptr inbounds [65536 x i8], [65536 x i8]* @output, i64 0, i64 %3
  store i8 %2, i8* %5, align 1
  %6 = icmp eq i64 %4, 65536
  %7 = load i32, i32* @is_terminal, align 4
  %8 = icmp ne i32 %7, 0
  %9 = select i1 %6, i1 true, i1 %8
  br i1 %9, label %10, label %11

10:
  call void @flush()
  br label %11

11:
  ret void
}

define internal void @write_decimal(i64 %0) {
  %2 = alloca [20 x i8], align 16
  %3 = getelementptr inbounds [20 x i8], [20 x i8]* %2, i64 0, i64 0
  call void @llvm.lifetime.start.p0i8(i64 20, i8* nonnull %3)
  %4 = icmp slt i64 %0, 0
  %5 = sub i64 0, %0
  %6 = select i1 %4, i64 %5, i64 %0
  br label %7

7:
  %8 = phi i64 [ 0, %1 ], [ %13, %7 ]
  %9 = phi i64 [ %6, %1 ], [ %15, %7 ]
  %10 = urem i64 %9, 10
  %11 = trunc i64 %10 to i8
  %12 = or i8 %11, 48
  %13 = add i64 %8, 1
  %14 = getelementptr inbounds [20 x i8], [20 x i8]* %2, i64 0, i64 %8
  store i8 %12, i8* %14, align 1
  %15 = udiv i64 %9, 10
  %16 = icmp ult i64 %9, 10
  br i1 %16, label %17, label %7

17:
  br i1 %4, label %18, label %19

18:
  call void @write_byte(i64 45)
  br label %19

19:
  %20 = icmp eq i64 %13, 0
  br i1 %20, label %28, label %21

21:
  %22 = phi i64 [ %23, %21 ], [ %13, %19 ]
  %23 = add i64 %22, -1
  %24 = getelementptr inbounds [20 x i8], [20 x i8]* %2, i64 0, i64 %23
  %25 = load i8, i8* %24, align 1
  %26 = zext i8 %25 to i64
  call void @write_byte(i64 %26)
  %27 = icmp eq i64 %23, 0
  br i1 %27, label %28, label %21

28:
  call void @llvm.lifetime.end.p0i8(i64 20, i8* nonnull %3)
  ret void
}

define internal void @write_line(i64 %0) {
  %2 = shl i64 %0, 32
  %3 = ashr exact i64 %2, 32
  call void @write_decimal(i64 %3)
  call void @write_byte(i64 10)
  ret void
}

define internal void @write_char(i64 %0) {
  %2 = icmp ugt i64 %0, 1114111
  %3 = and i64 %0, -2048
  %4 = icmp eq i64 %3, 55296
  %5 = or i1 %2, %4
  %6 = select i1 %5, i64 65533, i64 %0
  %7 = icmp sgt i64 %6, 127
  %8 = zext i1 %7 to i32
  %9 = icmp sgt i64 %6, 2047
  %10 = zext i1 %9 to i32
  %11 = add nuw nsw i32 %8, %10
  %12 = icmp sgt i64 %6, 65535
  %13 = zext i1 %12 to i32
  %14 = add nuw nsw i32 %11, %13
  %15 = icmp eq i32 %14, 0
  %16 = lshr i32 65408, %14
  %17 = zext i32 %16 to i64
  %18 = mul nuw nsw i32 %14, 6
  %19 = zext i32 %18 to i64
  %20 = ashr i64 %6, %19
  %21 = or i64 %20, %17
  %22 = select i1 %15, i64 %6, i64 %21
  call void @write_byte(i64 %22)
  %23 = icmp eq i32 %14, 0
  br i1 %23, label %36, label %24

24:
  %25 = zext i32 %14 to i64
  br label %26

26:
  %27 = phi i64 [ %25, %24 ], [ %28, %26 ]
  %28 = add nsw i64 %27, -1
  %29 = trunc i64 %28 to i32
  %30 = mul i64 %28, 6
  %31 = and i64 %30, 4294967294
  %32 = ashr i64 %6, %31
  %33 = and i64 %32, 63
  %34 = or i64 %33, 128
  call void @write_byte(i64 %34)
  %35 = icmp eq i32 %29, 0
  br i1 %35, label %36, label %26

36:
  ret void
}

define internal void @write_glyph(i64 %0) {
  %2 = and i64 %0, 127
  %3 = icmp ugt i64 %2, 31
  br i1 %3, label %6, label %4

4:
  switch i64 %2, label %5 [
    i64 15, label %6
    i64 10, label %6
    i64 9, label %6
    i64 0, label %6
  ]

5:
  call void @write_byte(i64 91)
  call void @write_decimal(i64 %2)
  br label %6

6:
  %7 = phi i64 [ 93, %5 ], [ %2, %4 ], [ %2, %4 ], [ %2, %4 ], [ %2, %4 ], [ %2, %1 ]
  call void @write_byte(i64 %7)
  ret void
}

define internal void @log_text(i8* nocapture readonly %0) {
  call void @flush()
  call void @say(i8* %0)
  ret void
}

define internal void @log_number(i64 %0) {
  call void @say_number(i64 %0)
  ret void
}

define internal void @log_ring(i64 %0) {
  %2 = icmp sgt i64 %0, 0
  br i1 %2, label %4, label %3

3:
  call void @log_text(i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.13, i64 0, i64 0))
  ret void

4:
  %5 = phi i64 [ %11, %4 ], [ 0, %1 ]
  %6 = icmp eq i64 %5, 0
  %7 = select i1 %6, i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.12, i64 0, i64 0), i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.11, i64 0, i64 0)
  call void @log_text(i8* %7)
  %8 = load i64*, i64** @ring, align 8
  %9 = getelementptr inbounds i64, i64* %8, i64 %5
  %10 = load i64, i64* %9, align 8
  call void @log_number(i64 %10)
  %11 = add nuw nsw i64 %5, 1
  %12 = icmp eq i64 %11, %0
  br i1 %12, label %3, label %4
}

define internal void @log_list(i64 %0, i64 %1, i64 %2, i64 %3, i64 %4) {
  %6 = sub nsw i64 %2, %1
  %7 = icmp sgt i64 %6, %4
  %8 = icmp ne i64 %3, 0
  %9 = and i1 %8, %7
  %10 = add nsw i64 %4, %1
  %11 = select i1 %9, i64 %10, i64 %2
  %12 = xor i1 %7, true
  %13 = or i1 %8, %12
  %14 = sub nsw i64 %11, %4
  %15 = select i1 %13, i64 %1, i64 %14
  %16 = xor i1 %8, true
  %17 = and i1 %7, %16
  %18 = select i1 %17, i8* getelementptr inbounds ([6 x i8], [6 x i8]* @.str.14, i64 0, i64 0), i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.12, i64 0, i64 0)
  call void @log_text(i8* %18)
  %19 = icmp slt i64 %15, %11
  br i1 %19, label %20, label %23

20:
  %21 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 1
  %22 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 0
  br label %25

23:
  %24 = select i1 %9, i8* getelementptr inbounds ([6 x i8], [6 x i8]* @.str.15, i64 0, i64 0), i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.13, i64 0, i64 0)
  call void @log_text(i8* %24)
  ret void

25:
  %26 = phi i64 [ %15, %20 ], [ %36, %29 ]
  %27 = icmp sgt i64 %26, %15
  br i1 %27, label %28, label %29

28:
  call void @log_text(i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.11, i64 0, i64 0))
  br label %29

29:
  %30 = load i64, i64* %21, align 8
  %31 = add nsw i64 %30, -1
  %32 = and i64 %31, %26
  %33 = load i64*, i64** %22, align 16
  %34 = getelementptr inbounds i64, i64* %33, i64 %32
  %35 = load i64, i64* %34, align 8
  call void @log_number(i64 %35)
  %36 = add i64 %26, 1
  %37 = icmp eq i64 %36, %11
  br i1 %37, label %23, label %25
}

define internal i32 @peek() {
  %1 = load i64, i64* @input_next, align 8
  %2 = load i64, i64* @input_end, align 8
  %3 = icmp eq i64 %1, %2
  %4 = load i32, i32* @peek.has_ended, align 4
  %5 = icmp eq i32 %4, 0
  %6 = select i1 %3, i1 %5, i1 false
  br i1 %6, label %7, label %22

7:
  call void @flush()
  %8 = call i64 @read(i32 0, i8* getelementptr inbounds ([65536 x i8], [65536 x i8]* @input, i64 0, i64 0), i64 65536)
  %9 = icmp slt i64 %8, 0
  br i1 %9, label %10, label %14

10:
  %11 = call i32 @should_retry(i32 0, i16 signext 1)
  %12 = icmp eq i32 %11, 0
  br i1 %12, label %13, label %14

13:
  call void @io_error(i8* getelementptr inbounds ([24 x i8], [24 x i8]* @.str.16, i64 0, i64 0))
  unreachable

14:
  store i64 0, i64* @input_next, align 8
  %15 = icmp sgt i64 %8, 0
  %16 = select i1 %15, i64 %8, i64 0
  store i64 %16, i64* @input_end, align 8
  %17 = icmp eq i64 %8, 0
  %18 = zext i1 %17 to i32
  store i32 %18, i32* @peek.has_ended, align 4
  %19 = load i64, i64* @input_next, align 8
  %20 = icmp ne i64 %19, %16
  %21 = or i1 %17, %20
  br i1 %21, label %22, label %7

22:
  %23 = phi i64 [ %1, %0 ], [ %19, %14 ]
  %24 = phi i64 [ %2, %0 ], [ %16, %14 ]
  %25 = icmp ult i64 %23, %24
  br i1 %25, label %26, label %30

26:
  %27 = getelementptr inbounds [65536 x i8], [65536 x i8]* @input, i64 0, i64 %23
  %28 = load i8, i8* %27, align 1
  %29 = zext i8 %28 to i32
  br label %30

30:
  %31 = phi i32 [ %29, %26 ], [ -1, %22 ]
  ret i32 %31
}

declare i64 @read(i32, i8* nocapture, i64) local_unnamed_addr

define internal i64 @read_byte() {
  %1 = call i32 @peek()
  %2 = xor i32 %1, -1
  %3 = lshr i32 %2, 31
  %4 = zext i32 %3 to i64
  %5 = load i64, i64* @input_next, align 8
  %6 = add i64 %5, %4
  store i64 %6, i64* @input_next, align 8
  %7 = sext i32 %1 to i64
  ret i64 %7
}

define internal i64 @take(i32 %0, i32 %1) {
  %3 = call i32 @peek()
  %4 = icmp slt i32 %3, %0
  br i1 %4, label %10, label %5

5:
  %6 = call i32 @peek()
  %7 = icmp sgt i32 %6, %1
  br i1 %7, label %10, label %8

8:
  %9 = call i64 @read_byte()
  br label %10

10:
  %11 = phi i64 [ %9, %8 ], [ -1, %5 ], [ -1, %2 ]
  ret i64 %11
}

define internal void @skip_line() {
  br label %1

1:
  %2 = call i64 @read_byte()
  %3 = icmp sgt i64 %2, -1
  %4 = icmp ne i64 %2, 10
  %5 = and i1 %3, %4
  br i1 %5, label %1, label %6

6:
  ret void
}

define internal i64 @read_byte_of_line() {
  %1 = call i64 @read_byte()
  call void @skip_line()
  ret i64 %1
}

define internal i64 @read_char() {
  %1 = call i64 @read_byte()
  %2 = icmp slt i64 %1, 128
  br i1 %2, label %36, label %3

3:
  %4 = add i64 %1, -245
  %5 = icmp ult i64 %4, -51
  br i1 %5, label %36, label %6

6:
  %7 = icmp sgt i64 %1, 223
  %8 = select i1 %7, i32 2, i32 1
  %9 = icmp sgt i64 %1, 239
  %10 = zext i1 %9 to i32
  %11 = add nuw nsw i32 %8, %10
  %12 = icmp eq i64 %1, 224
  %13 = icmp eq i64 %1, 240
  %14 = select i1 %13, i32 144, i32 128
  %15 = select i1 %12, i32 160, i32 %14
  %16 = icmp eq i64 %1, 237
  %17 = icmp eq i64 %1, 244
  %18 = select i1 %17, i32 143, i32 191
  %19 = select i1 %16, i32 159, i32 %18
  %20 = lshr i32 63, %11
  %21 = zext i32 %20 to i64
  %22 = and i64 %1, %21
  br label %23

23:
  %24 = phi i64 [ %22, %6 ], [ %33, %30 ]
  %25 = phi i32 [ %19, %6 ], [ 191, %30 ]
  %26 = phi i32 [ %15, %6 ], [ 128, %30 ]
  %27 = phi i32 [ %11, %6 ], [ %34, %30 ]
  %28 = call i64 @take(i32 %26, i32 %25)
  %29 = icmp slt i64 %28, 0
  br i1 %29, label %36, label %30

30:
  %31 = shl i64 %24, 6
  %32 = and i64 %28, 63
  %33 = or i64 %32, %31
  %34 = add nsw i32 %27, -1
  %35 = icmp eq i32 %34, 0
  br i1 %35, label %36, label %23

36:
  %37 = phi i64 [ %1, %0 ], [ 65533, %3 ], [ 65533, %23 ], [ %33, %30 ]
  ret i64 %37
}

define internal i64 @read_sign() {
  %1 = call i64 @take(i32 43, i32 43)
  %2 = icmp slt i64 %1, 0
  br i1 %2, label %3, label %7

3:
  %4 = call i64 @take(i32 45, i32 45)
  %5 = icmp sgt i64 %4, -1
  %6 = select i1 %5, i64 -1, i64 1
  br label %7

7:
  %8 = phi i64 [ 1, %0 ], [ %6, %3 ]
  ret i64 %8
}

define internal i64 @read_integer(i64 %0) {
  br label %2

2:
  %3 = call i64 @take(i32 9, i32 13)
  %4 = icmp sgt i64 %3, -1
  br i1 %4, label %5, label %6

5:
  br label %2

6:
  %7 = call i64 @take(i32 32, i32 32)
  %8 = icmp sgt i64 %7, -1
  br i1 %8, label %5, label %9

9:
  %10 = call i64 @read_sign()
  %11 = call i64 @take(i32 48, i32 57)
  %12 = icmp slt i64 %11, 0
  br i1 %12, label %41, label %13

13:
  %14 = phi i64 [ %28, %26 ], [ %11, %9 ]
  %15 = phi i64 [ %27, %26 ], [ 0, %9 ]
  %16 = call { i64, i1 } @llvm.smul.with.overflow.i64(i64 %15, i64 10)
  %17 = extractvalue { i64, i1 } %16, 1
  br i1 %17, label %18, label %19

18:
  call void @overflow(i64 %0)
  unreachable

19:
  %20 = extractvalue { i64, i1 } %16, 0
  %21 = add nsw i64 %14, -48
  %22 = mul nsw i64 %21, %10
  %23 = call { i64, i1 } @llvm.sadd.with.overflow.i64(i64 %20, i64 %22)
  %24 = extractvalue { i64, i1 } %23, 1
  br i1 %24, label %25, label %26

25:
  call void @overflow(i64 %0)
  unreachable

26:
  %27 = extractvalue { i64, i1 } %23, 0
  %28 = call i64 @take(i32 48, i32 57)
  %29 = icmp sgt i64 %28, -1
  br i1 %29, label %13, label %30

30:
  %31 = extractvalue { i64, i1 } %23, 0
  %32 = call i64 @take(i32 13, i32 13)
  %33 = icmp sgt i64 %32, -1
  br i1 %33, label %34, label %36

34:
  %35 = call i64 @take(i32 10, i32 10)
  br label %41

36:
  %37 = call i64 @take(i32 9, i32 10)
  %38 = icmp slt i64 %37, 0
  br i1 %38, label %39, label %41

39:
  %40 = call i64 @take(i32 32, i32 32)
  br label %41

41:
  %42 = phi i64 [ -1, %9 ], [ %31, %36 ], [ %31, %39 ], [ %31, %34 ]
  ret i64 %42
}

define internal i64 @read_integer_of_line() {
  br label %1

1:
  %2 = call i64 @take(i32 9, i32 9)
  %3 = icmp sgt i64 %2, -1
  br i1 %3, label %4, label %5

4:
  br label %1

5:
  %6 = call i64 @take(i32 11, i32 13)
  %7 = icmp sgt i64 %6, -1
  br i1 %7, label %4, label %8

8:
  %9 = call i64 @take(i32 32, i32 32)
  %10 = icmp sgt i64 %9, -1
  br i1 %10, label %4, label %11

11:
  %12 = call i64 @read_sign()
  %13 = call i64 @take(i32 48, i32 57)
  %14 = icmp sgt i64 %13, -1
  br i1 %14, label %18, label %15

15:
  %16 = phi i64 [ 0, %11 ], [ %23, %18 ]
  call void @skip_line()
  %17 = mul i64 %16, %12
  ret i64 %17

18:
  %19 = phi i64 [ %24, %18 ], [ %13, %11 ]
  %20 = phi i64 [ %23, %18 ], [ 0, %11 ]
  %21 = mul i64 %20, 10
  %22 = add nsw i64 %19, -48
  %23 = add i64 %22, %21
  %24 = call i64 @take(i32 48, i32 57)
  %25 = icmp sgt i64 %24, -1
  br i1 %25, label %18, label %15
}

define internal i64 @read_line_length() {
  %1 = call i32 @isatty(i32 0)
  %2 = icmp eq i32 %1, 0
  br i1 %2, label %4, label %3

3:
  call void @log_text(i8* getelementptr inbounds ([3 x i8], [3 x i8]* @.str.17, i64 0, i64 0))
  br label %4

4:
  %5 = call i64 @read_char()
  %6 = icmp sgt i64 %5, -1
  br i1 %6, label %7, label %23

7:
  %8 = icmp eq i64 %5, 10
  br i1 %8, label %11, label %17

9:
  %10 = icmp eq i64 %21, 10
  br i1 %10, label %11, label %17

11:
  %12 = phi i64 [ 0, %7 ], [ %19, %9 ]
  %13 = phi i64 [ 0, %7 ], [ %20, %9 ]
  %14 = icmp eq i64 %12, 13
  %15 = sext i1 %14 to i64
  %16 = add i64 %13, %15
  br label %23

17:
  %18 = phi i64 [ %20, %9 ], [ 0, %7 ]
  %19 = phi i64 [ %21, %9 ], [ %5, %7 ]
  %20 = add nuw nsw i64 %18, 1
  %21 = call i64 @read_char()
  %22 = icmp sgt i64 %21, -1
  br i1 %22, label %9, label %23

23:
  %24 = phi i64 [ %16, %11 ], [ 0, %4 ], [ %20, %17 ]
  ret i64 %24
}

define internal void @restore_terminal() {
  %1 = call i32 @tcsetattr(i32 0, i32 0, %struct.termios* nonnull @terminal)
  ret void
}

declare i32 @tcsetattr(i32, i32, %struct.termios*) local_unnamed_addr

define internal void @die_of(i32 %0) {
  call void @restore_terminal()
  %2 = call void (i32)* @__sysv_signal(i32 %0, void (i32)* null)
  %3 = call i32 @raise(i32 %0)
  ret void
}

declare i32 @raise(i32) local_unnamed_addr

define internal i32 @read_single_keys() {
  %1 = alloca %struct.termios, align 4
  %2 = load i32, i32* @is_terminal, align 4
  %3 = icmp eq i32 %2, 0
  br i1 %3, label %31, label %4

4:
  %5 = call i32 @tcgetattr(i32 0, %struct.termios* nonnull @terminal)
  %6 = icmp eq i32 %5, 0
  br i1 %6, label %7, label %31

7:
  %8 = call i32 @atexit(void ()* nonnull @restore_terminal)
  %9 = icmp eq i32 %8, 0
  br i1 %9, label %20, label %31

10:
  %11 = bitcast %struct.termios* %1 to i8*
  call void @llvm.lifetime.start.p0i8(i64 60, i8* nonnull %11)
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* nonnull align 4 dereferenceable(60) %11, i8* nonnull align 4 dereferenceable(60) bitcast (%struct.termios* @terminal to i8*), i64 60, i1 false)
  %12 = getelementptr inbounds %struct.termios, %struct.termios* %1, i64 0, i32 3
  %13 = load i32, i32* %12, align 4
  %14 = and i32 %13, -12
  store i32 %14, i32* %12, align 4
  %15 = getelementptr inbounds %struct.termios, %struct.termios* %1, i64 0, i32 5, i64 6
  store i8 1, i8* %15, align 1
  %16 = getelementptr inbounds %struct.termios, %struct.termios* %1, i64 0, i32 5, i64 5
  store i8 0, i8* %16, align 2
  %17 = call i32 @tcsetattr(i32 0, i32 0, %struct.termios* nonnull %1)
  %18 = icmp eq i32 %17, 0
  %19 = zext i1 %18 to i32
  call void @llvm.lifetime.end.p0i8(i64 60, i8* nonnull %11)
  br label %31

20:
  %21 = phi i64 [ %29, %28 ], [ 0, %7 ]
  %22 = getelementptr inbounds [4 x i32], [4 x i32]* @read_single_keys.endings, i64 0, i64 %21
  %23 = load i32, i32* %22, align 4
  %24 = call void (i32)* @__sysv_signal(i32 %23, void (i32)* nonnull inttoptr (i64 1 to void (i32)*))
  %25 = icmp eq void (i32)* %24, inttoptr (i64 1 to void (i32)*)
  br i1 %25, label %28, label %26

26:
  %27 = call void (i32)* @__sysv_signal(i32 %23, void (i32)* nonnull @die_of)
  br label %28

28:
  %29 = add nuw nsw i64 %21, 1
  %30 = icmp eq i64 %29, 4
  br i1 %30, label %10, label %20

31:
  %32 = phi i32 [ %19, %10 ], [ 0, %7 ], [ 0, %4 ], [ 0, %0 ]
  ret i32 %32
}

declare i32 @tcgetattr(i32, %struct.termios*) local_unnamed_addr

declare i32 @atexit(void ()*) local_unnamed_addr

define internal void @skip_rest_of_key(i64 %0) {
  %2 = icmp eq i64 %0, 27
  br i1 %2, label %3, label %22

3:
  %4 = load i64, i64* @input_next, align 8
  %5 = load i64, i64* @input_end, align 8
  %6 = icmp ult i64 %4, %5
  br i1 %6, label %7, label %22

7:
  %8 = getelementptr inbounds [65536 x i8], [65536 x i8]* @input, i64 0, i64 %4
  %9 = load i8, i8* %8, align 1
  switch i8 %9, label %22 [
    i8 91, label %10
    i8 79, label %10
  ]

10:
  br label %11

11:
  %12 = phi i64 [ %13, %15 ], [ %4, %10 ]
  %13 = add i64 %12, 1
  %14 = icmp ult i64 %13, %5
  br i1 %14, label %15, label %22

15:
  %16 = getelementptr inbounds [65536 x i8], [65536 x i8]* @input, i64 0, i64 %13
  %17 = load i8, i8* %16, align 1
  %18 = icmp ult i8 %17, 64
  br i1 %18, label %11, label %19

19:
  br i1 %14, label %20, label %22

20:
  %21 = add i64 %12, 2
  store i64 %21, i64* @input_next, align 8
  br label %22

22:
  %23 = icmp sgt i64 %0, 191
  br i1 %23, label %24, label %37

24:
  %25 = load i64, i64* @input_next, align 8
  %26 = load i64, i64* @input_end, align 8
  %27 = icmp ult i64 %25, %26
  br i1 %27, label %28, label %37

28:
  %29 = phi i64 [ %35, %34 ], [ %25, %24 ]
  %30 = getelementptr inbounds [65536 x i8], [65536 x i8]* @input, i64 0, i64 %29
  %31 = load i8, i8* %30, align 1
  %32 = and i8 %31, -64
  %33 = icmp eq i8 %32, -128
  br i1 %33, label %34, label %37

34:
  %35 = add i64 %29, 1
  store i64 %35, i64* @input_next, align 8
  %36 = icmp ult i64 %35, %26
  br i1 %36, label %28, label %37

37:
  ret void
}

define internal i64 @read_key() {
  %1 = load i32, i32* @read_key.has_looked, align 4
  %2 = icmp eq i32 %1, 0
  br i1 %2, label %3, label %5

3:
  %4 = call i32 @read_single_keys()
  store i32 %4, i32* @read_key.has_prompt, align 4
  br label %5

5:
  store i32 1, i32* @read_key.has_looked, align 4
  %6 = load i32, i32* @read_key.has_prompt, align 4
  %7 = icmp eq i32 %6, 0
  br i1 %7, label %8, label %10

8:
  %9 = call i64 @read_byte()
  br label %19

10:
  call void @write_byte(i64 62)
  call void @write_byte(i64 62)
  call void @write_byte(i64 32)
  %11 = call i64 @read_byte()
  call void @skip_rest_of_key(i64 %11)
  %12 = add nsw i64 %11, -33
  %13 = icmp ult i64 %12, 94
  br i1 %13, label %14, label %15

14:
  call void @write_byte(i64 %11)
  br label %15

15:
  call void @write_byte(i64 10)
  %16 = add nsw i64 %11, -3
  %17 = icmp ult i64 %16, 2
  %18 = select i1 %17, i64 -1, i64 %11
  br label %19

19:
  %20 = phi i64 [ %18, %15 ], [ %9, %8 ]
  ret i64 %20
}

