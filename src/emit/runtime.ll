; Made by scripts/runtime-ll from sources with checksum 2955787715 37426. Do not edit.

%struct.list = type { i64*, i64 }
%struct.number = type { i64, i64, i32, i32, i32* }
%struct.operands = type { %struct.number, %struct.number, [6 x i32] }

@decimal.text = internal global [21 x i8] zeroinitializer, align 16
@.str = private unnamed_addr constant [10 x i8] c": error: \00", align 1
@.str.1 = private unnamed_addr constant [2 x i8] c"\0A\00", align 1
@output = internal global [65536 x i8] zeroinitializer, align 16
@output_length = internal global i64 0, align 8
@.str.2 = private unnamed_addr constant [26 x i8] c"cannot write the output: \00", align 1
@start.signature = internal constant [17 x i8] c"\00Built by esojit\00", align 16
@is_terminal = internal global i32 0, align 4
@held_surrogate = internal global i64 0, align 8
@.str.3 = private unnamed_addr constant [4 x i8] c"\EF\BF\BD\00", align 1
@.str.4 = private unnamed_addr constant [2 x i8] c":\00", align 1
@.str.5 = private unnamed_addr constant [1 x i8] zeroinitializer, align 1
@allocated = internal global i64 0, align 8
@.str.6 = private unnamed_addr constant [14 x i8] c"out of memory\00", align 1
@.str.7 = private unnamed_addr constant [17 x i8] c"division by zero\00", align 1
@first_tape = internal global [4096 x i32] zeroinitializer, align 16
@tape = internal global i32* getelementptr inbounds ([4096 x i32], [4096 x i32]* @first_tape, i64 0, i64 0), align 8
@tape_length = internal global i64 4096, align 8
@.str.8 = private unnamed_addr constant [41 x i8] c"the pointer moved left of the first cell\00", align 1
@first_ring = internal global [1 x i64] zeroinitializer, align 8
@ring = internal global i64* getelementptr inbounds ([1 x i64], [1 x i64]* @first_ring, i64 0, i64 0), align 8
@reset_ring.bytes = internal global i64 0, align 8
@array = internal global [1048576 x i64] zeroinitializer, align 16
@.str.9 = private unnamed_addr constant [45 x i8] c": error: the address is outside the memory: \00", align 1
@.str.10 = private unnamed_addr constant [19 x i8] c" is not from 0 to \00", align 1
@lists = internal global [32 x %struct.list] zeroinitializer, align 16
@.str.11 = private unnamed_addr constant [2 x i8] c" \00", align 1
@.str.12 = private unnamed_addr constant [2 x i8] c"[\00", align 1
@.str.13 = private unnamed_addr constant [2 x i8] c"]\00", align 1
@peek.has_ended = internal global i32 0, align 4
@input_next = internal global i64 0, align 8
@input_end = internal global i64 0, align 8
@input = internal global [65536 x i8] zeroinitializer, align 16
@.str.14 = private unnamed_addr constant [24 x i8] c"cannot read the input: \00", align 1
@read_length = internal global i64 0, align 8
@keep_digit.room = internal global i64 0, align 8
@read_text = internal global i8* null, align 8
@read_is_negative = internal global i32 0, align 4
@.str.15 = private unnamed_addr constant [3 x i8] c"> \00", align 1
@read_key.has_looked = internal global i32 0, align 4
@read_key.has_prompt = internal global i32 0, align 4
@numbers = internal global %struct.number* null, align 8
@number_count = internal global i64 0, align 8
@vacancies = internal global i32* null, align 8
@vacancy_count = internal global i64 0, align 8
@bytes_made = internal global i64 0, align 8
@backs = internal global [32 x i64] zeroinitializer, align 16
@fronts = internal global [32 x i64] zeroinitializer, align 16
@collect.period = internal global i64 0, align 8
@saved = internal global [4096 x i64] zeroinitializer, align 16
@.str.16 = private unnamed_addr constant [2 x i8] c"-\00", align 1
@.str.17 = private unnamed_addr constant [2 x i8] c"0\00", align 1
@.str.18 = private unnamed_addr constant [6 x i8] c"[... \00", align 1
@.str.19 = private unnamed_addr constant [6 x i8] c" ...]\00", align 1

define internal void @say(i8* %0) {
  %2 = call i64 @strlen(i8* nonnull dereferenceable(1) %0)
  %3 = call i32 @system_write(i32 2, i8* %0, i64 %2)
  ret void
}

declare i32 @system_write(i32, i8*, i64) local_unnamed_addr

declare i64 @strlen(i8* nocapture) local_unnamed_addr

define internal i8* @decimal(i64 %0, i32 %1) {
  %3 = icmp slt i64 %0, 0
  %4 = icmp ne i64 %0, 0
  %5 = icmp sgt i32 %1, 0
  %6 = or i1 %4, %5
  br i1 %6, label %7, label %23

7:
  %8 = sub i64 0, %0
  %9 = select i1 %3, i64 %8, i64 %0
  br label %10

10:
  %11 = phi i64 [ %18, %10 ], [ %9, %7 ]
  %12 = phi i8* [ %17, %10 ], [ getelementptr inbounds ([21 x i8], [21 x i8]* @decimal.text, i64 0, i64 20), %7 ]
  %13 = phi i32 [ %19, %10 ], [ %1, %7 ]
  %14 = urem i64 %11, 10
  %15 = trunc i64 %14 to i8
  %16 = or i8 %15, 48
  %17 = getelementptr inbounds i8, i8* %12, i64 -1
  store i8 %16, i8* %17, align 1
  %18 = udiv i64 %11, 10
  %19 = add nsw i32 %13, -1
  %20 = icmp ugt i64 %11, 9
  %21 = icmp sgt i32 %13, 1
  %22 = select i1 %20, i1 true, i1 %21
  br i1 %22, label %10, label %23

23:
  %24 = phi i8* [ getelementptr inbounds ([21 x i8], [21 x i8]* @decimal.text, i64 0, i64 20), %2 ], [ %17, %10 ]
  br i1 %3, label %25, label %27

25:
  %26 = getelementptr inbounds i8, i8* %24, i64 -1
  store i8 45, i8* %26, align 1
  br label %27

27:
  %28 = phi i8* [ %26, %25 ], [ %24, %23 ]
  ret i8* %28
}

declare void @llvm.lifetime.start.p0i8(i64 immarg, i8* nocapture)

declare void @llvm.lifetime.end.p0i8(i64 immarg, i8* nocapture)

define internal void @say_number(i64 %0) {
  %2 = call i8* @decimal(i64 %0, i32 1)
  call void @say(i8* %2)
  ret void
}

define internal void @quit(i32 %0, i8* %1, i8* %2) cold noreturn noinline {
  call void @say(i8* getelementptr inbounds ([10 x i8], [10 x i8]* @.str, i64 0, i64 0))
  call void @say(i8* %1)
  call void @say(i8* %2)
  call void @say(i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.1, i64 0, i64 0))
  call void @exit(i32 %0)
  unreachable
}

declare void @exit(i32) local_unnamed_addr noreturn

define internal void @io_error(i8* %0) cold noreturn noinline {
  %2 = call i8* @system_error()
  %3 = load i8*, i8** @program_name, align 8
  call void @say(i8* %3)
  call void @quit(i32 1, i8* %0, i8* %2)
  unreachable
}

declare i8* @system_error() local_unnamed_addr

define internal void @flush() {
  %1 = load i64, i64* @output_length, align 8
  %2 = call i32 @system_write(i32 1, i8* getelementptr inbounds ([65536 x i8], [65536 x i8]* @output, i64 0, i64 0), i64 %1)
  %3 = icmp eq i32 %2, 0
  br i1 %3, label %4, label %9

4:
  %5 = call i32 @system_has_no_reader()
  %6 = icmp eq i32 %5, 0
  br i1 %6, label %8, label %7

7:
  call void @exit(i32 0)
  unreachable

8:
  call void @io_error(i8* getelementptr inbounds ([26 x i8], [26 x i8]* @.str.2, i64 0, i64 0))
  unreachable

9:
  store i64 0, i64* @output_length, align 8
  ret void
}

declare i32 @system_has_no_reader() local_unnamed_addr

define internal void @start() {
  %1 = load volatile i8, i8* getelementptr inbounds ([17 x i8], [17 x i8]* @start.signature, i64 0, i64 0), align 16
  call void @system_start()
  %2 = call i32 @system_is_terminal(i32 1)
  store i32 %2, i32* @is_terminal, align 4
  call void @flush()
  ret void
}

declare void @system_start() local_unnamed_addr

declare i32 @system_is_terminal(i32) local_unnamed_addr

define internal void @release_surrogate() cold noinline {
  %1 = load i64, i64* @held_surrogate, align 8
  %2 = icmp eq i64 %1, 0
  br i1 %2, label %4, label %3

3:
  store i64 0, i64* @held_surrogate, align 8
  call void @flush()
  store i64 3, i64* @output_length, align 8
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* nonnull align 16 dereferenceable(3) getelementptr inbounds ([65536 x i8], [65536 x i8]* @output, i64 0, i64 0), i8* nonnull align 1 dereferenceable(3) getelementptr inbounds ([4 x i8], [4 x i8]* @.str.3, i64 0, i64 0), i64 3, i1 false)
  br label %4

4:
  ret void
}

declare void @llvm.memcpy.p0i8.p0i8.i64(i8* noalias nocapture writeonly, i8* noalias nocapture readonly, i64, i1 immarg)

define internal void @finish(i64 %0) cold noreturn noinline {
  call void @release_surrogate()
  call void @flush()
  %2 = trunc i64 %0 to i32
  %3 = and i32 %2, 255
  call void @exit(i32 %3)
  unreachable
}

define internal void @say_place(i64 %0) cold noinline {
  call void @release_surrogate()
  call void @flush()
  %2 = load i8*, i8** @program_name, align 8
  call void @say(i8* %2)
  %3 = load i32*, i32** @places, align 8
  %4 = shl nsw i64 %0, 1
  br label %6

5:
  ret void

6:
  %7 = phi i64 [ 0, %1 ], [ %12, %6 ]
  call void @say(i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.4, i64 0, i64 0))
  %8 = add nuw nsw i64 %7, %4
  %9 = getelementptr inbounds i32, i32* %3, i64 %8
  %10 = load i32, i32* %9, align 4
  %11 = sext i32 %10 to i64
  call void @say_number(i64 %11)
  %12 = add nuw nsw i64 %7, 1
  %13 = icmp eq i64 %7, 0
  br i1 %13, label %6, label %5
}

define internal void @fail(i64 %0, i8* %1) cold noreturn noinline {
  call void @say_place(i64 %0)
  call void @quit(i32 1, i8* %1, i8* getelementptr inbounds ([1 x i8], [1 x i8]* @.str.5, i64 0, i64 0))
  unreachable
}

define internal i8* @allocate(i64 %0, i64 %1) {
  %3 = sub i64 %0, %1
  %4 = load i64, i64* @allocated, align 8
  %5 = add i64 %4, %3
  store i64 %5, i64* @allocated, align 8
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
  call void @release_surrogate()
  call void @flush()
  %13 = load i8*, i8** @program_name, align 8
  call void @say(i8* %13)
  call void @quit(i32 3, i8* getelementptr inbounds ([14 x i8], [14 x i8]* @.str.6, i64 0, i64 0), i8* getelementptr inbounds ([1 x i8], [1 x i8]* @.str.5, i64 0, i64 0))
  unreachable

14:
  ret i8* %10
}

declare noalias i8* @calloc(i64, i64) local_unnamed_addr

define internal void @release(i8* nocapture %0, i64 %1) {
  %3 = load i64, i64* @allocated, align 8
  %4 = sub i64 %3, %1
  store i64 %4, i64* @allocated, align 8
  call void @free(i8* %0)
  ret void
}

declare void @free(i8* nocapture) local_unnamed_addr

define internal i64 @to_signed(i64 returned %0) alwaysinline {
  ret i64 %0
}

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

define internal i64 @add_overflows(i64 %0, i64 %1, i64* nocapture writeonly %2) alwaysinline {
  %4 = call { i64, i1 } @llvm.sadd.with.overflow.i64(i64 %0, i64 %1)
  %5 = extractvalue { i64, i1 } %4, 1
  %6 = extractvalue { i64, i1 } %4, 0
  store i64 %6, i64* %2, align 8
  %7 = zext i1 %5 to i64
  ret i64 %7
}

declare { i64, i1 } @llvm.sadd.with.overflow.i64(i64, i64)

define internal i64 @sub_overflows(i64 %0, i64 %1, i64* nocapture writeonly %2) alwaysinline {
  %4 = call { i64, i1 } @llvm.ssub.with.overflow.i64(i64 %0, i64 %1)
  %5 = extractvalue { i64, i1 } %4, 1
  %6 = extractvalue { i64, i1 } %4, 0
  store i64 %6, i64* %2, align 8
  %7 = zext i1 %5 to i64
  ret i64 %7
}

declare { i64, i1 } @llvm.ssub.with.overflow.i64(i64, i64)

define internal i64 @mul_overflows(i64 %0, i64 %1, i64* nocapture writeonly %2) alwaysinline {
  %4 = call { i64, i1 } @llvm.smul.with.overflow.i64(i64 %0, i64 %1)
  %5 = extractvalue { i64, i1 } %4, 1
  %6 = extractvalue { i64, i1 } %4, 0
  store i64 %6, i64* %2, align 8
  %7 = zext i1 %5 to i64
  ret i64 %7
}

declare { i64, i1 } @llvm.smul.with.overflow.i64(i64, i64)

define internal i64 @div_overflows(i64 %0, i64 %1) alwaysinline {
  %3 = icmp eq i64 %1, -1
  %4 = icmp eq i64 %0, -9223372036854775808
  %5 = and i1 %4, %3
  %6 = zext i1 %5 to i64
  ret i64 %6
}

define internal i64 @exact_div(i64 %0, i64 %1, i64 %2) alwaysinline {
  %4 = icmp eq i64 %1, 0
  br i1 %4, label %5, label %6

5:
  call void @fail(i64 %2, i8* getelementptr inbounds ([17 x i8], [17 x i8]* @.str.7, i64 0, i64 0))
  unreachable

6:
  %7 = srem i64 %0, %1
  %8 = icmp eq i64 %7, 0
  %9 = xor i64 %1, %0
  %10 = ashr i64 %9, 63
  %11 = select i1 %8, i64 0, i64 %10
  %12 = sdiv i64 %0, %1
  %13 = add i64 %11, %12
  ret i64 %13
}

define internal i64 @exact_rem(i64 %0, i64 %1, i64 %2) alwaysinline {
  switch i64 %1, label %5 [
    i64 0, label %4
    i64 -1, label %7
  ]

4:
  call void @fail(i64 %2, i8* getelementptr inbounds ([17 x i8], [17 x i8]* @.str.7, i64 0, i64 0))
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
  call void @fail(i64 %6, i8* getelementptr inbounds ([41 x i8], [41 x i8]* @.str.8, i64 0, i64 0))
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

define internal void @bad_address(i64 %0, i64 %1) cold noreturn noinline {
  call void @say_place(i64 %1)
  call void @say(i8* getelementptr inbounds ([45 x i8], [45 x i8]* @.str.9, i64 0, i64 0))
  call void @say_number(i64 %0)
  call void @say(i8* getelementptr inbounds ([19 x i8], [19 x i8]* @.str.10, i64 0, i64 0))
  call void @say_number(i64 1048575)
  call void @say(i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.1, i64 0, i64 0))
  call void @exit(i32 1)
  unreachable
}

define internal i64 @checked_address(i64 returned %0, i64 %1) alwaysinline {
  %3 = icmp ugt i64 %0, 1048575
  br i1 %3, label %4, label %5

4:
  call void @bad_address(i64 %0, i64 %1)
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
  %2 = load i64, i64* @held_surrogate, align 8
  %3 = icmp eq i64 %2, 0
  br i1 %3, label %5, label %4

4:
  call void @release_surrogate()
  br label %5

5:
  %6 = trunc i64 %0 to i8
  %7 = load i64, i64* @output_length, align 8
  %8 = add i64 %7, 1
  store i64 %8, i64* @output_length, align 8
  %9 = getelementptr inbounds [65536 x i8], [65536 x i8]* @output, i64 0, i64 %7
  store i8 %6, i8* %9, align 1
  %10 = icmp eq i64 %8, 65536
  %11 = load i32, i32* @is_terminal, align 4
  %12 = icmp ne i32 %11, 0
  %13 = select i1 %10, i1 true, i1 %12
  br i1 %13, label %14, label %15

14:
  call void @flush()
  br label %15

15:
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
  %2 = and i64 %0, -1024
  %3 = icmp eq i64 %2, 55296
  br i1 %3, label %4, label %5

4:
  call void @release_surrogate()
  store i64 %0, i64* @held_surrogate, align 8
  br label %50

5:
  %6 = load i64, i64* @held_surrogate, align 8
  %7 = icmp ne i64 %6, 0
  %8 = icmp eq i64 %2, 56320
  %9 = and i1 %8, %7
  br i1 %9, label %10, label %14

10:
  %11 = shl i64 %6, 10
  %12 = add i64 %0, -56613888
  %13 = add i64 %12, %11
  store i64 0, i64* @held_surrogate, align 8
  br label %14

14:
  %15 = phi i64 [ %13, %10 ], [ %0, %5 ]
  %16 = icmp ugt i64 %15, 1114111
  %17 = and i64 %15, -2048
  %18 = icmp eq i64 %17, 55296
  %19 = or i1 %16, %18
  %20 = select i1 %19, i64 65533, i64 %15
  %21 = icmp sgt i64 %20, 127
  %22 = zext i1 %21 to i32
  %23 = icmp sgt i64 %20, 2047
  %24 = zext i1 %23 to i32
  %25 = add nuw nsw i32 %22, %24
  %26 = icmp sgt i64 %20, 65535
  %27 = zext i1 %26 to i32
  %28 = add nuw nsw i32 %25, %27
  %29 = icmp eq i32 %28, 0
  %30 = lshr i32 65408, %28
  %31 = zext i32 %30 to i64
  %32 = mul nuw nsw i32 %28, 6
  %33 = zext i32 %32 to i64
  %34 = ashr i64 %20, %33
  %35 = or i64 %34, %31
  %36 = select i1 %29, i64 %20, i64 %35
  call void @write_byte(i64 %36)
  %37 = icmp eq i32 %28, 0
  br i1 %37, label %50, label %38

38:
  %39 = zext i32 %28 to i64
  br label %40

40:
  %41 = phi i64 [ %39, %38 ], [ %42, %40 ]
  %42 = add nsw i64 %41, -1
  %43 = trunc i64 %42 to i32
  %44 = mul i64 %42, 6
  %45 = and i64 %44, 4294967294
  %46 = ashr i64 %20, %45
  %47 = and i64 %46, 63
  %48 = or i64 %47, 128
  call void @write_byte(i64 %48)
  %49 = icmp eq i32 %43, 0
  br i1 %49, label %50, label %40

50:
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

define internal void @log_text(i8* %0) {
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

define internal i32 @peek() {
  %1 = load i64, i64* @input_next, align 8
  %2 = load i64, i64* @input_end, align 8
  %3 = icmp eq i64 %1, %2
  %4 = load i32, i32* @peek.has_ended, align 4
  %5 = icmp eq i32 %4, 0
  %6 = select i1 %3, i1 %5, i1 false
  br i1 %6, label %7, label %14

7:
  call void @flush()
  %8 = call i64 @system_read(i8* getelementptr inbounds ([65536 x i8], [65536 x i8]* @input, i64 0, i64 0), i64 65536)
  %9 = icmp slt i64 %8, 0
  br i1 %9, label %10, label %11

10:
  call void @io_error(i8* getelementptr inbounds ([24 x i8], [24 x i8]* @.str.14, i64 0, i64 0))
  unreachable

11:
  store i64 0, i64* @input_next, align 8
  store i64 %8, i64* @input_end, align 8
  %12 = icmp eq i64 %8, 0
  %13 = zext i1 %12 to i32
  store i32 %13, i32* @peek.has_ended, align 4
  br label %14

14:
  %15 = phi i64 [ %1, %0 ], [ 0, %11 ]
  %16 = phi i64 [ %2, %0 ], [ %8, %11 ]
  %17 = icmp ult i64 %15, %16
  br i1 %17, label %18, label %22

18:
  %19 = getelementptr inbounds [65536 x i8], [65536 x i8]* @input, i64 0, i64 %15
  %20 = load i8, i8* %19, align 1
  %21 = zext i8 %20 to i32
  br label %22

22:
  %23 = phi i32 [ %21, %18 ], [ -1, %14 ]
  ret i32 %23
}

declare i64 @system_read(i8*, i64) local_unnamed_addr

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

define internal i64 @integer_is_wide() alwaysinline {
  %1 = load i64, i64* @read_length, align 8
  %2 = icmp ne i64 %1, 0
  %3 = zext i1 %2 to i64
  ret i64 %3
}

define internal void @keep_digit(i64 %0) {
  %2 = load i64, i64* @read_length, align 8
  %3 = load i64, i64* @keep_digit.room, align 8
  %4 = icmp eq i64 %2, %3
  br i1 %4, label %5, label %18

5:
  %6 = shl i64 %3, 1
  %7 = add i64 %6, 64
  %8 = call i8* @allocate(i64 %7, i64 %3)
  %9 = load i64, i64* @keep_digit.room, align 8
  %10 = icmp eq i64 %9, 0
  br i1 %10, label %13, label %11

11:
  %12 = load i8*, i8** @read_text, align 8
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* align 1 %8, i8* align 1 %12, i64 %9, i1 false)
  br label %13

13:
  %14 = load i8*, i8** @read_text, align 8
  call void @free(i8* %14)
  store i8* %8, i8** @read_text, align 8
  %15 = load i64, i64* @keep_digit.room, align 8
  %16 = shl i64 %15, 1
  %17 = add i64 %16, 64
  store i64 %17, i64* @keep_digit.room, align 8
  br label %18

18:
  %19 = trunc i64 %0 to i8
  %20 = load i8*, i8** @read_text, align 8
  %21 = load i64, i64* @read_length, align 8
  %22 = add i64 %21, 1
  store i64 %22, i64* @read_length, align 8
  %23 = getelementptr inbounds i8, i8* %20, i64 %21
  store i8 %19, i8* %23, align 1
  ret void
}

define internal i64 @read_integer() {
  br label %1

1:
  %2 = call i64 @take(i32 9, i32 13)
  %3 = icmp sgt i64 %2, -1
  br i1 %3, label %4, label %5

4:
  br label %1

5:
  %6 = call i64 @take(i32 32, i32 32)
  %7 = icmp sgt i64 %6, -1
  br i1 %7, label %4, label %8

8:
  %9 = call i64 @read_sign()
  %10 = call i64 @take(i32 48, i32 57)
  %11 = icmp slt i64 %10, 0
  br i1 %11, label %47, label %12

12:
  %13 = phi i64 [ %31, %27 ], [ %10, %8 ]
  %14 = phi i64 [ %30, %27 ], [ 0, %8 ]
  %15 = phi i64 [ %28, %27 ], [ 0, %8 ]
  call void @keep_digit(i64 %13)
  %16 = icmp eq i64 %14, 0
  br i1 %16, label %17, label %27

17:
  %18 = call { i64, i1 } @llvm.smul.with.overflow.i64(i64 %15, i64 10)
  %19 = extractvalue { i64, i1 } %18, 1
  %20 = extractvalue { i64, i1 } %18, 0
  br i1 %19, label %27, label %21

21:
  %22 = add nsw i64 %13, -48
  %23 = mul nsw i64 %22, %9
  %24 = call { i64, i1 } @llvm.sadd.with.overflow.i64(i64 %20, i64 %23)
  %25 = extractvalue { i64, i1 } %24, 1
  %26 = extractvalue { i64, i1 } %24, 0
  br label %27

27:
  %28 = phi i64 [ %26, %21 ], [ %20, %17 ], [ %15, %12 ]
  %29 = phi i1 [ %25, %21 ], [ true, %17 ], [ true, %12 ]
  %30 = zext i1 %29 to i64
  %31 = call i64 @take(i32 48, i32 57)
  %32 = icmp sgt i64 %31, -1
  br i1 %32, label %12, label %33

33:
  %34 = call i64 @take(i32 13, i32 13)
  %35 = icmp sgt i64 %34, -1
  br i1 %35, label %36, label %38

36:
  %37 = call i64 @take(i32 10, i32 10)
  br label %43

38:
  %39 = call i64 @take(i32 9, i32 10)
  %40 = icmp slt i64 %39, 0
  br i1 %40, label %41, label %43

41:
  %42 = call i64 @take(i32 32, i32 32)
  br label %43

43:
  %44 = lshr i64 %9, 63
  %45 = trunc i64 %44 to i32
  store i32 %45, i32* @read_is_negative, align 4
  br i1 %29, label %47, label %46

46:
  store i64 0, i64* @read_length, align 8
  br label %47

47:
  %48 = phi i64 [ -1, %8 ], [ %28, %46 ], [ %28, %43 ]
  ret i64 %48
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
  %1 = call i32 @system_is_terminal(i32 0)
  %2 = icmp eq i32 %1, 0
  br i1 %2, label %4, label %3

3:
  call void @log_text(i8* getelementptr inbounds ([3 x i8], [3 x i8]* @.str.15, i64 0, i64 0))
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
  br i1 %2, label %3, label %12

3:
  %4 = load i32, i32* @is_terminal, align 4
  %5 = icmp eq i32 %4, 0
  br i1 %5, label %10, label %6

6:
  %7 = call i32 @system_read_single_keys()
  %8 = icmp ne i32 %7, 0
  %9 = zext i1 %8 to i32
  br label %10

10:
  %11 = phi i32 [ 0, %3 ], [ %9, %6 ]
  store i32 %11, i32* @read_key.has_prompt, align 4
  br label %12

12:
  store i32 1, i32* @read_key.has_looked, align 4
  %13 = load i32, i32* @read_key.has_prompt, align 4
  %14 = icmp eq i32 %13, 0
  br i1 %14, label %15, label %17

15:
  %16 = call i64 @read_byte()
  br label %26

17:
  call void @write_byte(i64 62)
  call void @write_byte(i64 62)
  call void @write_byte(i64 32)
  %18 = call i64 @read_byte()
  call void @skip_rest_of_key(i64 %18)
  %19 = add nsw i64 %18, -33
  %20 = icmp ult i64 %19, 94
  br i1 %20, label %21, label %22

21:
  call void @write_byte(i64 %18)
  br label %22

22:
  call void @write_byte(i64 10)
  %23 = add nsw i64 %18, -3
  %24 = icmp ult i64 %23, 2
  %25 = select i1 %24, i64 -1, i64 %18
  br label %26

26:
  %27 = phi i64 [ %25, %22 ], [ %16, %15 ]
  ret i64 %27
}

declare i32 @system_read_single_keys() local_unnamed_addr

define internal void @new_number(%struct.number* nocapture writeonly %0, i64 %1, i32 %2) {
  %4 = add i64 %1, 1
  %5 = shl i64 %4, 2
  %6 = call i8* @allocate(i64 %5, i64 0)
  %7 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 0
  store i64 %1, i64* %7, align 8
  %8 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 1
  store i64 %4, i64* %8, align 8
  %9 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 2
  store i32 %2, i32* %9, align 8
  %10 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 3
  store i32 0, i32* %10, align 4
  %11 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 4
  %12 = bitcast i32** %11 to i8**
  store i8* %6, i8** %12, align 8
  ret void
}

define internal void @free_number(%struct.number* nocapture %0) {
  %2 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 4
  %3 = bitcast i32** %2 to i8**
  %4 = load i8*, i8** %3, align 8
  %5 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 1
  %6 = load i64, i64* %5, align 8
  %7 = shl i64 %6, 2
  call void @release(i8* %4, i64 %7)
  store i32* null, i32** %2, align 8
  ret void
}

define internal i64 @trimmed(i32* nocapture readonly %0, i64 %1) {
  br label %3

3:
  %4 = phi i64 [ %1, %2 ], [ %7, %6 ]
  %5 = icmp eq i64 %4, 0
  br i1 %5, label %11, label %6

6:
  %7 = add i64 %4, -1
  %8 = getelementptr inbounds i32, i32* %0, i64 %7
  %9 = load i32, i32* %8, align 4
  %10 = icmp eq i32 %9, 0
  br i1 %10, label %3, label %11

11:
  %12 = phi i64 [ 0, %3 ], [ %4, %6 ]
  ret i64 %12
}

define internal i32 @is_handle(i64 %0) alwaysinline {
  %2 = icmp slt i64 %0, -9223372032559808512
  %3 = zext i1 %2 to i32
  ret i32 %3
}

define internal void @number_of(%struct.number* nocapture %0, i64 %1, i32* %2, i32 %3) {
  %5 = icmp ne i32 %3, 0
  %6 = icmp sgt i64 %1, -9223372032559808513
  %7 = or i1 %6, %5
  br i1 %7, label %14, label %8

8:
  %9 = load %struct.number*, %struct.number** @numbers, align 8
  %10 = xor i64 %1, -9223372036854775808
  %11 = getelementptr inbounds %struct.number, %struct.number* %9, i64 %10
  %12 = bitcast %struct.number* %0 to i8*
  %13 = bitcast %struct.number* %11 to i8*
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* nonnull align 8 dereferenceable(32) %12, i8* nonnull align 8 dereferenceable(32) %13, i64 32, i1 false)
  br label %34

14:
  %15 = lshr i64 %1, 63
  %16 = trunc i64 %15 to i32
  %17 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 0
  %18 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 2
  %19 = bitcast %struct.number* %0 to i8*
  call void @llvm.memset.p0i8.i64(i8* nonnull align 8 dereferenceable(16) %19, i8 0, i64 16, i1 false)
  store i32 %16, i32* %18, align 8
  %20 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 3
  store i32 0, i32* %20, align 4
  %21 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 4
  store i32* %2, i32** %21, align 8
  %22 = icmp eq i64 %1, 0
  br i1 %22, label %34, label %23

23:
  %24 = call i64 @llvm.abs.i64(i64 %1, i1 false)
  br label %25

25:
  %26 = phi i64 [ %32, %25 ], [ %24, %23 ]
  %27 = urem i64 %26, 1000000000
  %28 = trunc i64 %27 to i32
  %29 = load i64, i64* %17, align 8
  %30 = add i64 %29, 1
  store i64 %30, i64* %17, align 8
  %31 = getelementptr inbounds i32, i32* %2, i64 %29
  store i32 %28, i32* %31, align 4
  %32 = udiv i64 %26, 1000000000
  %33 = icmp ult i64 %26, 1000000000
  br i1 %33, label %34, label %25

34:
  ret void
}

define internal void @grow_numbers() cold noinline {
  %1 = load i64, i64* @number_count, align 8
  %2 = shl i64 %1, 1
  %3 = add i64 %2, 64
  %4 = shl i64 %3, 5
  %5 = shl i64 %1, 5
  %6 = call i8* @allocate(i64 %4, i64 %5)
  %7 = load %struct.number*, %struct.number** @numbers, align 8
  %8 = icmp eq %struct.number* %7, null
  br i1 %8, label %13, label %9

9:
  %10 = bitcast %struct.number* %7 to i8*
  %11 = load i64, i64* @number_count, align 8
  %12 = shl i64 %11, 5
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* align 8 %6, i8* nonnull align 8 %10, i64 %12, i1 false)
  br label %13

13:
  %14 = load i8*, i8** bitcast (%struct.number** @numbers to i8**), align 8
  call void @free(i8* %14)
  %15 = load i8*, i8** bitcast (i32** @vacancies to i8**), align 8
  call void @free(i8* %15)
  store i8* %6, i8** bitcast (%struct.number** @numbers to i8**), align 8
  %16 = shl i64 %3, 2
  %17 = load i64, i64* @number_count, align 8
  %18 = shl i64 %17, 2
  %19 = call i8* @allocate(i64 %16, i64 %18)
  store i8* %19, i8** bitcast (i32** @vacancies to i8**), align 8
  %20 = load i64, i64* @number_count, align 8
  %21 = icmp ult i64 %20, %3
  br i1 %21, label %22, label %32

22:
  %23 = phi i64 [ %30, %22 ], [ %20, %13 ]
  %24 = add i64 %23, 1
  store i64 %24, i64* @number_count, align 8
  %25 = trunc i64 %23 to i32
  %26 = load i32*, i32** @vacancies, align 8
  %27 = load i64, i64* @vacancy_count, align 8
  %28 = add i64 %27, 1
  store i64 %28, i64* @vacancy_count, align 8
  %29 = getelementptr inbounds i32, i32* %26, i64 %27
  store i32 %25, i32* %29, align 4
  %30 = load i64, i64* @number_count, align 8
  %31 = icmp ult i64 %30, %3
  br i1 %31, label %22, label %32

32:
  ret void
}

define internal i64 @keep(%struct.number* nocapture %0) {
  %2 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 4
  %3 = load i32*, i32** %2, align 8
  %4 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 0
  %5 = load i64, i64* %4, align 8
  %6 = call i64 @trimmed(i32* %3, i64 %5)
  store i64 %6, i64* %4, align 8
  %7 = icmp ult i64 %6, 3
  br i1 %7, label %14, label %8

8:
  %9 = icmp eq i64 %6, 3
  br i1 %9, label %10, label %37

10:
  %11 = getelementptr inbounds i32, i32* %3, i64 2
  %12 = load i32, i32* %11, align 4
  %13 = icmp ult i32 %12, 10
  br i1 %13, label %14, label %37

14:
  %15 = icmp eq i64 %6, 0
  br i1 %15, label %16, label %26

16:
  %17 = phi i64 [ 0, %14 ], [ %34, %26 ]
  %18 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 2
  %19 = load i32, i32* %18, align 8
  %20 = icmp eq i32 %19, 0
  %21 = sub i64 0, %17
  %22 = select i1 %20, i64 %17, i64 %21
  %23 = icmp sgt i64 %17, -1
  %24 = icmp sgt i64 %22, -9223372032559808513
  %25 = select i1 %23, i1 %24, i1 false
  br i1 %25, label %36, label %37

26:
  %27 = phi i64 [ %29, %26 ], [ %6, %14 ]
  %28 = phi i64 [ %34, %26 ], [ 0, %14 ]
  %29 = add i64 %27, -1
  %30 = mul i64 %28, 1000000000
  %31 = getelementptr inbounds i32, i32* %3, i64 %29
  %32 = load i32, i32* %31, align 4
  %33 = zext i32 %32 to i64
  %34 = add i64 %30, %33
  %35 = icmp eq i64 %29, 0
  br i1 %35, label %16, label %26

36:
  call void @free_number(%struct.number* %0)
  br label %59

37:
  %38 = load i64, i64* @vacancy_count, align 8
  %39 = icmp eq i64 %38, 0
  br i1 %39, label %40, label %41

40:
  call void @grow_numbers()
  br label %41

41:
  %42 = load i32*, i32** @vacancies, align 8
  %43 = load i64, i64* @vacancy_count, align 8
  %44 = add i64 %43, -1
  store i64 %44, i64* @vacancy_count, align 8
  %45 = getelementptr inbounds i32, i32* %42, i64 %44
  %46 = load i32, i32* %45, align 4
  %47 = load %struct.number*, %struct.number** @numbers, align 8
  %48 = zext i32 %46 to i64
  %49 = getelementptr inbounds %struct.number, %struct.number* %47, i64 %48
  %50 = bitcast %struct.number* %49 to i8*
  %51 = bitcast %struct.number* %0 to i8*
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* nonnull align 8 dereferenceable(32) %50, i8* nonnull align 8 dereferenceable(32) %51, i64 32, i1 false)
  %52 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 1
  %53 = load i64, i64* %52, align 8
  %54 = shl i64 %53, 2
  %55 = add i64 %54, 32
  %56 = load i64, i64* @bytes_made, align 8
  %57 = add i64 %55, %56
  store i64 %57, i64* @bytes_made, align 8
  %58 = or i64 %48, -9223372036854775808
  br label %59

59:
  %60 = phi i64 [ %58, %41 ], [ %22, %36 ]
  ret i64 %60
}

define internal i64 @of_word(i64 %0) {
  %2 = alloca %struct.number, align 8
  %3 = alloca %struct.number, align 8
  %4 = icmp sgt i64 %0, -9223372032559808513
  br i1 %4, label %11, label %5

5:
  %6 = bitcast %struct.number* %2 to i8*
  call void @llvm.lifetime.start.p0i8(i64 32, i8* nonnull %6)
  %7 = bitcast %struct.number* %3 to i8*
  call void @llvm.lifetime.start.p0i8(i64 32, i8* nonnull %7)
  call void @new_number(%struct.number* nonnull %2, i64 3, i32 1)
  %8 = getelementptr inbounds %struct.number, %struct.number* %2, i64 0, i32 4
  %9 = load i32*, i32** %8, align 8
  call void @number_of(%struct.number* nonnull %3, i64 %0, i32* %9, i32 1)
  %10 = call i64 @keep(%struct.number* nonnull %2)
  call void @llvm.lifetime.end.p0i8(i64 32, i8* nonnull %7)
  call void @llvm.lifetime.end.p0i8(i64 32, i8* nonnull %6)
  br label %11

11:
  %12 = phi i64 [ %10, %5 ], [ %0, %1 ]
  ret i64 %12
}

define internal i64 @wide_length(i64 %0) alwaysinline {
  %2 = getelementptr inbounds [32 x i64], [32 x i64]* @backs, i64 0, i64 %0
  %3 = load i64, i64* %2, align 8
  %4 = getelementptr inbounds [32 x i64], [32 x i64]* @fronts, i64 0, i64 %0
  %5 = load i64, i64* %4, align 8
  %6 = sub nsw i64 %3, %5
  ret i64 %6
}

define internal void @wide_push(i64 %0, i64 %1) {
  %3 = getelementptr inbounds [32 x i64], [32 x i64]* @fronts, i64 0, i64 %0
  %4 = load i64, i64* %3, align 8
  %5 = getelementptr inbounds [32 x i64], [32 x i64]* @backs, i64 0, i64 %0
  %6 = load i64, i64* %5, align 8
  %7 = sub i64 %6, %4
  %8 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 1
  %9 = load i64, i64* %8, align 8
  %10 = icmp slt i64 %7, %9
  br i1 %10, label %12, label %11

11:
  call void @grow_list(i64 %0, i64 %4, i64 %6, i64 1)
  br label %12

12:
  %13 = load i64, i64* %5, align 8
  %14 = add nsw i64 %13, 1
  store i64 %14, i64* %5, align 8
  %15 = load i64, i64* %8, align 8
  %16 = add nsw i64 %15, -1
  %17 = and i64 %16, %13
  %18 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 0
  %19 = load i64*, i64** %18, align 16
  %20 = getelementptr inbounds i64, i64* %19, i64 %17
  store i64 %1, i64* %20, align 8
  ret void
}

define internal void @wide_push_front(i64 %0, i64 %1) {
  %3 = getelementptr inbounds [32 x i64], [32 x i64]* @fronts, i64 0, i64 %0
  %4 = load i64, i64* %3, align 8
  %5 = getelementptr inbounds [32 x i64], [32 x i64]* @backs, i64 0, i64 %0
  %6 = load i64, i64* %5, align 8
  %7 = sub i64 %6, %4
  %8 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 1
  %9 = load i64, i64* %8, align 8
  %10 = icmp slt i64 %7, %9
  br i1 %10, label %12, label %11

11:
  call void @grow_list(i64 %0, i64 %4, i64 %6, i64 1)
  br label %12

12:
  %13 = load i64, i64* %3, align 8
  %14 = add nsw i64 %13, -1
  store i64 %14, i64* %3, align 8
  %15 = load i64, i64* %8, align 8
  %16 = add nsw i64 %15, -1
  %17 = and i64 %16, %14
  %18 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 0
  %19 = load i64*, i64** %18, align 16
  %20 = getelementptr inbounds i64, i64* %19, i64 %17
  store i64 %1, i64* %20, align 8
  ret void
}

define internal i64 @wide_pop(i64 %0) {
  %2 = getelementptr inbounds [32 x i64], [32 x i64]* @backs, i64 0, i64 %0
  %3 = load i64, i64* %2, align 8
  %4 = add nsw i64 %3, -1
  store i64 %4, i64* %2, align 8
  %5 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 0
  %6 = load i64*, i64** %5, align 16
  %7 = getelementptr inbounds i64, i64* %6, i64 %4
  %8 = load i64, i64* %7, align 8
  ret i64 %8
}

define internal i64 @wide_pop_front(i64 %0) {
  %2 = getelementptr inbounds [32 x i64], [32 x i64]* @fronts, i64 0, i64 %0
  %3 = load i64, i64* %2, align 8
  %4 = add nsw i64 %3, 1
  store i64 %4, i64* %2, align 8
  %5 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 1
  %6 = load i64, i64* %5, align 8
  %7 = add nsw i64 %6, -1
  %8 = and i64 %7, %3
  %9 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 0
  %10 = load i64*, i64** %9, align 16
  %11 = getelementptr inbounds i64, i64* %10, i64 %8
  %12 = load i64, i64* %11, align 8
  ret i64 %12
}

define internal void @mark(i64 %0) {
  %2 = icmp sgt i64 %0, -9223372032559808513
  br i1 %2, label %7, label %3

3:
  %4 = load %struct.number*, %struct.number** @numbers, align 8
  %5 = xor i64 %0, -9223372036854775808
  %6 = getelementptr inbounds %struct.number, %struct.number* %4, i64 %5, i32 3
  store i32 1, i32* %6, align 4
  br label %7

7:
  ret void
}

define internal void @collect(i64 %0, i64 %1) {
  %3 = load i64, i64* @bytes_made, align 8
  %4 = load i64, i64* @collect.period, align 8
  %5 = add i64 %4, 65536
  %6 = icmp ult i64 %3, %5
  br i1 %6, label %66, label %7

7:
  store i64 0, i64* @bytes_made, align 8
  %8 = load i64, i64* @number_count, align 8
  %9 = shl i64 %8, 3
  store i64 %9, i64* @collect.period, align 8
  call void @mark(i64 %0)
  call void @mark(i64 %1)
  br label %13

10:
  %11 = load i64, i64* @number_count, align 8
  %12 = icmp eq i64 %11, 0
  br i1 %12, label %66, label %43

13:
  %14 = phi i64 [ 0, %7 ], [ %30, %23 ]
  %15 = getelementptr inbounds [32 x i64], [32 x i64]* @fronts, i64 0, i64 %14
  %16 = load i64, i64* %15, align 8
  %17 = getelementptr inbounds [32 x i64], [32 x i64]* @backs, i64 0, i64 %14
  %18 = load i64, i64* %17, align 8
  %19 = icmp slt i64 %16, %18
  br i1 %19, label %20, label %23

20:
  %21 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %14, i32 1
  %22 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %14, i32 0
  br label %32

23:
  %24 = phi i64 [ %18, %13 ], [ %41, %32 ]
  %25 = load i64, i64* %15, align 8
  %26 = sub nsw i64 %24, %25
  %27 = shl i64 %26, 3
  %28 = load i64, i64* @collect.period, align 8
  %29 = add i64 %27, %28
  store i64 %29, i64* @collect.period, align 8
  %30 = add nuw nsw i64 %14, 1
  %31 = icmp eq i64 %30, 32
  br i1 %31, label %10, label %13

32:
  %33 = phi i64 [ %16, %20 ], [ %40, %32 ]
  %34 = load i64, i64* %21, align 8
  %35 = add nsw i64 %34, -1
  %36 = and i64 %35, %33
  %37 = load i64*, i64** %22, align 16
  %38 = getelementptr inbounds i64, i64* %37, i64 %36
  %39 = load i64, i64* %38, align 8
  call void @mark(i64 %39)
  %40 = add nsw i64 %33, 1
  %41 = load i64, i64* %17, align 8
  %42 = icmp slt i64 %40, %41
  br i1 %42, label %32, label %23

43:
  %44 = phi i64 [ %63, %60 ], [ 0, %10 ]
  %45 = load %struct.number*, %struct.number** @numbers, align 8
  %46 = getelementptr inbounds %struct.number, %struct.number* %45, i64 %44
  %47 = getelementptr inbounds %struct.number, %struct.number* %45, i64 %44, i32 4
  %48 = load i32*, i32** %47, align 8
  %49 = icmp eq i32* %48, null
  br i1 %49, label %60, label %50

50:
  %51 = getelementptr inbounds %struct.number, %struct.number* %45, i64 %44, i32 3
  %52 = load i32, i32* %51, align 4
  %53 = icmp eq i32 %52, 0
  br i1 %53, label %54, label %60

54:
  call void @free_number(%struct.number* %46)
  %55 = trunc i64 %44 to i32
  %56 = load i32*, i32** @vacancies, align 8
  %57 = load i64, i64* @vacancy_count, align 8
  %58 = add i64 %57, 1
  store i64 %58, i64* @vacancy_count, align 8
  %59 = getelementptr inbounds i32, i32* %56, i64 %57
  store i32 %55, i32* %59, align 4
  br label %60

60:
  %61 = load %struct.number*, %struct.number** @numbers, align 8
  %62 = getelementptr inbounds %struct.number, %struct.number* %61, i64 %44, i32 3
  store i32 0, i32* %62, align 4
  %63 = add nuw i64 %44, 1
  %64 = load i64, i64* @number_count, align 8
  %65 = icmp ult i64 %63, %64
  br i1 %65, label %43, label %66

66:
  ret void
}

define internal void @save(i64 %0, i64 %1) alwaysinline {
  %3 = getelementptr inbounds [4096 x i64], [4096 x i64]* @saved, i64 0, i64 %0
  store i64 %1, i64* %3, align 8
  ret void
}

define internal i64 @resumed(i64 %0) alwaysinline {
  %2 = getelementptr inbounds [4096 x i64], [4096 x i64]* @saved, i64 0, i64 %0
  %3 = load i64, i64* %2, align 8
  ret i64 %3
}

define internal void @widen(i8* nocapture readonly %0) cold noinline {
  %2 = load i64, i64* getelementptr inbounds ([4096 x i64], [4096 x i64]* @saved, i64 0, i64 0), align 16
  %3 = call i64 @of_word(i64 %2)
  store i64 %3, i64* getelementptr inbounds ([4096 x i64], [4096 x i64]* @saved, i64 0, i64 0), align 16
  %4 = load i64, i64* getelementptr inbounds ([4096 x i64], [4096 x i64]* @saved, i64 0, i64 1), align 8
  %5 = call i64 @of_word(i64 %4)
  store i64 %5, i64* getelementptr inbounds ([4096 x i64], [4096 x i64]* @saved, i64 0, i64 1), align 8
  %6 = load i8, i8* %0, align 1
  %7 = icmp eq i8 %6, 0
  br i1 %7, label %8, label %9

8:
  br label %35

9:
  %10 = phi i8 [ %32, %29 ], [ %6, %1 ]
  %11 = phi i8* [ %30, %29 ], [ %0, %1 ]
  %12 = phi i64* [ %31, %29 ], [ getelementptr inbounds ([4096 x i64], [4096 x i64]* @saved, i64 0, i64 3), %1 ]
  %13 = getelementptr inbounds i8, i8* %11, i64 1
  %14 = load i8, i8* %13, align 1
  %15 = sext i8 %14 to i32
  %16 = add nsw i32 %15, -65
  %17 = sext i8 %10 to i32
  switch i32 %17, label %26 [
    i32 102, label %18
    i32 98, label %22
  ]

18:
  %19 = load i64, i64* %12, align 8
  %20 = sext i32 %16 to i64
  %21 = getelementptr inbounds [32 x i64], [32 x i64]* @fronts, i64 0, i64 %20
  store i64 %19, i64* %21, align 8
  br label %29

22:
  %23 = load i64, i64* %12, align 8
  %24 = sext i32 %16 to i64
  %25 = getelementptr inbounds [32 x i64], [32 x i64]* @backs, i64 0, i64 %24
  store i64 %23, i64* %25, align 8
  br label %29

26:
  %27 = sext i32 %16 to i64
  %28 = load i64, i64* %12, align 8
  call void @wide_push(i64 %27, i64 %28)
  br label %29

29:
  %30 = getelementptr inbounds i8, i8* %11, i64 2
  %31 = getelementptr inbounds i64, i64* %12, i64 1
  %32 = load i8, i8* %30, align 1
  %33 = icmp eq i8 %32, 0
  br i1 %33, label %8, label %9

34:
  ret void

35:
  %36 = phi i64 [ %46, %45 ], [ 0, %8 ]
  %37 = getelementptr inbounds [32 x i64], [32 x i64]* @fronts, i64 0, i64 %36
  %38 = load i64, i64* %37, align 8
  %39 = getelementptr inbounds [32 x i64], [32 x i64]* @backs, i64 0, i64 %36
  %40 = load i64, i64* %39, align 8
  %41 = icmp slt i64 %38, %40
  br i1 %41, label %42, label %45

42:
  %43 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %36, i32 1
  %44 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %36, i32 0
  br label %48

45:
  %46 = add nuw nsw i64 %36, 1
  %47 = icmp eq i64 %46, 32
  br i1 %47, label %34, label %35

48:
  %49 = phi i64 [ %38, %42 ], [ %59, %48 ]
  %50 = load i64, i64* %43, align 8
  %51 = add nsw i64 %50, -1
  %52 = and i64 %51, %49
  %53 = load i64*, i64** %44, align 16
  %54 = getelementptr inbounds i64, i64* %53, i64 %52
  %55 = load i64, i64* %54, align 8
  %56 = call i64 @of_word(i64 %55)
  %57 = load i64*, i64** %44, align 16
  %58 = getelementptr inbounds i64, i64* %57, i64 %52
  store i64 %56, i64* %58, align 8
  %59 = add nsw i64 %49, 1
  %60 = load i64, i64* %39, align 8
  %61 = icmp slt i64 %59, %60
  br i1 %61, label %48, label %45
}

define internal void @take_operands(%struct.operands* %0, i64 %1, i64 %2) {
  call void @collect(i64 %1, i64 %2)
  %4 = getelementptr inbounds %struct.operands, %struct.operands* %0, i64 0, i32 0
  %5 = getelementptr inbounds %struct.operands, %struct.operands* %0, i64 0, i32 2, i64 0
  call void @number_of(%struct.number* %4, i64 %1, i32* nonnull %5, i32 0)
  %6 = getelementptr inbounds %struct.operands, %struct.operands* %0, i64 0, i32 1
  %7 = getelementptr inbounds %struct.operands, %struct.operands* %0, i64 0, i32 2, i64 3
  call void @number_of(%struct.number* nonnull %6, i64 %2, i32* nonnull %7, i32 0)
  ret void
}

define internal i32 @compare_digits(%struct.number* nocapture readonly %0, %struct.number* nocapture readonly %1) {
  %3 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 0
  %4 = load i64, i64* %3, align 8
  %5 = getelementptr inbounds %struct.number, %struct.number* %1, i64 0, i32 0
  %6 = load i64, i64* %5, align 8
  %7 = icmp eq i64 %4, %6
  br i1 %7, label %8, label %11

8:
  %9 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 4
  %10 = getelementptr inbounds %struct.number, %struct.number* %1, i64 0, i32 4
  br label %14

11:
  %12 = icmp ult i64 %4, %6
  %13 = select i1 %12, i32 -1, i32 1
  br label %29

14:
  %15 = phi i64 [ %16, %18 ], [ %4, %8 ]
  %16 = add i64 %15, -1
  %17 = icmp eq i64 %15, 0
  br i1 %17, label %29, label %18

18:
  %19 = load i32*, i32** %9, align 8
  %20 = getelementptr inbounds i32, i32* %19, i64 %16
  %21 = load i32, i32* %20, align 4
  %22 = load i32*, i32** %10, align 8
  %23 = getelementptr inbounds i32, i32* %22, i64 %16
  %24 = load i32, i32* %23, align 4
  %25 = icmp eq i32 %21, %24
  br i1 %25, label %14, label %26

26:
  %27 = icmp ult i32 %21, %24
  %28 = select i1 %27, i32 -1, i32 1
  br label %29

29:
  %30 = phi i32 [ %13, %11 ], [ %28, %26 ], [ 0, %14 ]
  ret i32 %30
}

define internal i64 @add_multiple(i32* nocapture %0, %struct.number* nocapture readonly %1, i64 %2) {
  %4 = getelementptr inbounds %struct.number, %struct.number* %1, i64 0, i32 0
  %5 = load i64, i64* %4, align 8
  %6 = icmp eq i64 %5, 0
  br i1 %6, label %9, label %7

7:
  %8 = getelementptr inbounds %struct.number, %struct.number* %1, i64 0, i32 4
  br label %11

9:
  %10 = phi i64 [ 0, %3 ], [ %28, %11 ]
  ret i64 %10

11:
  %12 = phi i64 [ 0, %7 ], [ %28, %11 ]
  %13 = phi i64 [ 0, %7 ], [ %29, %11 ]
  %14 = getelementptr inbounds i32, i32* %0, i64 %13
  %15 = load i32, i32* %14, align 4
  %16 = zext i32 %15 to i64
  %17 = load i32*, i32** %8, align 8
  %18 = getelementptr inbounds i32, i32* %17, i64 %13
  %19 = load i32, i32* %18, align 4
  %20 = zext i32 %19 to i64
  %21 = mul nsw i64 %20, %2
  %22 = add nsw i64 %12, 1000000000000000000
  %23 = add nsw i64 %22, %16
  %24 = add i64 %23, %21
  %25 = urem i64 %24, 1000000000
  %26 = trunc i64 %25 to i32
  store i32 %26, i32* %14, align 4
  %27 = udiv i64 %24, 1000000000
  %28 = add nsw i64 %27, -1000000000
  %29 = add nuw i64 %13, 1
  %30 = load i64, i64* %4, align 8
  %31 = icmp ult i64 %29, %30
  br i1 %31, label %11, label %9
}

define internal i64 @sum_of(%struct.number* nocapture readonly %0, %struct.number* nocapture readonly %1) {
  %3 = alloca %struct.number, align 8
  %4 = call i32 @compare_digits(%struct.number* %0, %struct.number* %1)
  %5 = icmp slt i32 %4, 0
  br i1 %5, label %6, label %8

6:
  %7 = call i64 @sum_of(%struct.number* %1, %struct.number* %0)
  br label %52

8:
  %9 = bitcast %struct.number* %3 to i8*
  call void @llvm.lifetime.start.p0i8(i64 32, i8* nonnull %9)
  %10 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 0
  %11 = load i64, i64* %10, align 8
  %12 = add i64 %11, 1
  %13 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 2
  %14 = load i32, i32* %13, align 8
  call void @new_number(%struct.number* nonnull %3, i64 %12, i32 %14)
  %15 = getelementptr inbounds %struct.number, %struct.number* %3, i64 0, i32 4
  %16 = bitcast i32** %15 to i8**
  %17 = load i8*, i8** %16, align 8
  %18 = getelementptr inbounds %struct.number, %struct.number* %0, i64 0, i32 4
  %19 = bitcast i32** %18 to i8**
  %20 = load i8*, i8** %19, align 8
  %21 = load i64, i64* %10, align 8
  %22 = shl i64 %21, 2
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* align 4 %17, i8* align 4 %20, i64 %22, i1 false)
  %23 = load i32*, i32** %15, align 8
  %24 = load i32, i32* %13, align 8
  %25 = getelementptr inbounds %struct.number, %struct.number* %1, i64 0, i32 2
  %26 = load i32, i32* %25, align 8
  %27 = icmp eq i32 %24, %26
  %28 = select i1 %27, i64 1, i64 -1
  %29 = call i64 @add_multiple(i32* %23, %struct.number* %1, i64 %28)
  %30 = icmp eq i64 %29, 0
  br i1 %30, label %34, label %31

31:
  %32 = getelementptr inbounds %struct.number, %struct.number* %1, i64 0, i32 0
  %33 = load i64, i64* %32, align 8
  br label %36

34:
  %35 = call i64 @keep(%struct.number* nonnull %3)
  call void @llvm.lifetime.end.p0i8(i64 32, i8* nonnull %9)
  br label %52

36:
  %37 = phi i64 [ %50, %36 ], [ %33, %31 ]
  %38 = phi i64 [ %46, %36 ], [ %29, %31 ]
  %39 = getelementptr inbounds i32, i32* %23, i64 %37
  %40 = load i32, i32* %39, align 4
  %41 = zext i32 %40 to i64
  %42 = add nsw i64 %38, %41
  %43 = icmp sgt i64 %42, 999999999
  %44 = zext i1 %43 to i64
  %45 = ashr i64 %42, 63
  %46 = add nsw i64 %45, %44
  %47 = mul nsw i64 %46, -1000000000
  %48 = add i64 %47, %42
  %49 = trunc i64 %48 to i32
  store i32 %49, i32* %39, align 4
  %50 = add i64 %37, 1
  %51 = icmp eq i64 %46, 0
  br i1 %51, label %34, label %36

52:
  %53 = phi i64 [ %7, %6 ], [ %35, %34 ]
  ret i64 %53
}

define internal i64 @wide_add(i64 %0, i64 %1) {
  %3 = alloca %struct.operands, align 8
  %4 = icmp sgt i64 %0, -9223372032559808513
  %5 = icmp sgt i64 %1, -9223372032559808513
  %6 = and i1 %4, %5
  br i1 %6, label %7, label %13

7:
  %8 = call { i64, i1 } @llvm.sadd.with.overflow.i64(i64 %0, i64 %1)
  %9 = extractvalue { i64, i1 } %8, 1
  br i1 %9, label %13, label %10

10:
  %11 = extractvalue { i64, i1 } %8, 0
  %12 = call i64 @of_word(i64 %11)
  br label %18

13:
  %14 = bitcast %struct.operands* %3 to i8*
  call void @llvm.lifetime.start.p0i8(i64 88, i8* nonnull %14)
  call void @take_operands(%struct.operands* nonnull %3, i64 %0, i64 %1)
  %15 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 0
  %16 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 1
  %17 = call i64 @sum_of(%struct.number* nonnull %15, %struct.number* nonnull %16)
  call void @llvm.lifetime.end.p0i8(i64 88, i8* nonnull %14)
  br label %18

18:
  %19 = phi i64 [ %17, %13 ], [ %12, %10 ]
  ret i64 %19
}

define internal i64 @wide_sub(i64 %0, i64 %1) {
  %3 = alloca %struct.operands, align 8
  %4 = icmp sgt i64 %0, -9223372032559808513
  %5 = icmp sgt i64 %1, -9223372032559808513
  %6 = and i1 %4, %5
  br i1 %6, label %7, label %13

7:
  %8 = call { i64, i1 } @llvm.ssub.with.overflow.i64(i64 %0, i64 %1)
  %9 = extractvalue { i64, i1 } %8, 1
  br i1 %9, label %13, label %10

10:
  %11 = extractvalue { i64, i1 } %8, 0
  %12 = call i64 @of_word(i64 %11)
  br label %21

13:
  %14 = bitcast %struct.operands* %3 to i8*
  call void @llvm.lifetime.start.p0i8(i64 88, i8* nonnull %14)
  call void @take_operands(%struct.operands* nonnull %3, i64 %0, i64 %1)
  %15 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 1
  %16 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 1, i32 2
  %17 = load i32, i32* %16, align 8
  %18 = xor i32 %17, 1
  store i32 %18, i32* %16, align 8
  %19 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 0
  %20 = call i64 @sum_of(%struct.number* nonnull %19, %struct.number* nonnull %15)
  call void @llvm.lifetime.end.p0i8(i64 88, i8* nonnull %14)
  br label %21

21:
  %22 = phi i64 [ %20, %13 ], [ %12, %10 ]
  ret i64 %22
}

define internal i64 @wide_mul(i64 %0, i64 %1) {
  %3 = alloca %struct.operands, align 8
  %4 = alloca %struct.number, align 8
  %5 = icmp sgt i64 %0, -9223372032559808513
  %6 = icmp sgt i64 %1, -9223372032559808513
  %7 = and i1 %5, %6
  br i1 %7, label %8, label %14

8:
  %9 = call { i64, i1 } @llvm.smul.with.overflow.i64(i64 %0, i64 %1)
  %10 = extractvalue { i64, i1 } %9, 1
  br i1 %10, label %14, label %11

11:
  %12 = extractvalue { i64, i1 } %9, 0
  %13 = call i64 @of_word(i64 %12)
  br label %63

14:
  %15 = bitcast %struct.operands* %3 to i8*
  call void @llvm.lifetime.start.p0i8(i64 88, i8* nonnull %15)
  call void @take_operands(%struct.operands* nonnull %3, i64 %0, i64 %1)
  %16 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 0
  %17 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 0, i32 0
  %18 = load i64, i64* %17, align 8
  %19 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 1
  %20 = getelementptr inbounds %struct.number, %struct.number* %19, i64 0, i32 0
  %21 = load i64, i64* %20, align 8
  %22 = icmp ult i64 %18, %21
  %23 = select i1 %22, %struct.number* %19, %struct.number* %16
  %24 = bitcast %struct.number* %4 to i8*
  call void @llvm.lifetime.start.p0i8(i64 32, i8* nonnull %24)
  %25 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 0, i32 0
  %26 = select i1 %22, i64* %20, i64* %25
  %27 = load i64, i64* %26, align 8
  %28 = select i1 %22, i64* %25, i64* %20
  %29 = load i64, i64* %28, align 8
  %30 = add i64 %29, %27
  %31 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 0, i32 2
  %32 = load i32, i32* %31, align 8
  %33 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 1, i32 2
  %34 = load i32, i32* %33, align 8
  %35 = icmp ne i32 %32, %34
  %36 = zext i1 %35 to i32
  call void @new_number(%struct.number* nonnull %4, i64 %30, i32 %36)
  %37 = load i64, i64* %28, align 8
  %38 = icmp eq i64 %37, 0
  br i1 %38, label %44, label %39

39:
  %40 = getelementptr inbounds %struct.number, %struct.number* %4, i64 0, i32 4
  %41 = load i32*, i32** %40, align 8
  %42 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 0, i32 4
  %43 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 1, i32 4
  br label %46

44:
  %45 = call i64 @keep(%struct.number* nonnull %4)
  call void @llvm.lifetime.end.p0i8(i64 32, i8* nonnull %24)
  call void @llvm.lifetime.end.p0i8(i64 88, i8* nonnull %15)
  br label %63

46:
  %47 = phi i64 [ 0, %39 ], [ %60, %46 ]
  %48 = getelementptr inbounds i32, i32* %41, i64 %47
  %49 = load i32*, i32** %42, align 8
  %50 = load i32*, i32** %43, align 8
  %51 = select i1 %22, i32* %49, i32* %50
  %52 = getelementptr inbounds i32, i32* %51, i64 %47
  %53 = load i32, i32* %52, align 4
  %54 = zext i32 %53 to i64
  %55 = call i64 @add_multiple(i32* %48, %struct.number* nonnull %23, i64 %54)
  %56 = trunc i64 %55 to i32
  %57 = load i64, i64* %26, align 8
  %58 = add i64 %57, %47
  %59 = getelementptr inbounds i32, i32* %41, i64 %58
  store i32 %56, i32* %59, align 4
  %60 = add nuw i64 %47, 1
  %61 = load i64, i64* %28, align 8
  %62 = icmp ult i64 %60, %61
  br i1 %62, label %46, label %44

63:
  %64 = phi i64 [ %45, %44 ], [ %13, %11 ]
  ret i64 %64
}

define internal i64 @wide_at_least(i64 %0, i64 %1) {
  %3 = alloca %struct.operands, align 8
  %4 = icmp sgt i64 %0, -9223372032559808513
  %5 = icmp sgt i64 %1, -9223372032559808513
  %6 = and i1 %4, %5
  br i1 %6, label %7, label %10

7:
  %8 = icmp sge i64 %0, %1
  %9 = zext i1 %8 to i64
  br label %34

10:
  %11 = bitcast %struct.operands* %3 to i8*
  call void @llvm.lifetime.start.p0i8(i64 88, i8* nonnull %11)
  call void @take_operands(%struct.operands* nonnull %3, i64 %0, i64 %1)
  %12 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 0
  %13 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 0, i32 2
  %14 = load i32, i32* %13, align 8
  %15 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 1
  %16 = getelementptr inbounds %struct.operands, %struct.operands* %3, i64 0, i32 1, i32 2
  %17 = load i32, i32* %16, align 8
  %18 = icmp eq i32 %14, %17
  br i1 %18, label %21, label %19

19:
  %20 = sext i32 %17 to i64
  br label %32

21:
  %22 = icmp eq i32 %14, 0
  br i1 %22, label %25, label %23

23:
  %24 = call i32 @compare_digits(%struct.number* nonnull %15, %struct.number* nonnull %12)
  br label %27

25:
  %26 = call i32 @compare_digits(%struct.number* nonnull %12, %struct.number* nonnull %15)
  br label %27

27:
  %28 = phi i32 [ %24, %23 ], [ %26, %25 ]
  %29 = xor i32 %28, -1
  %30 = lshr i32 %29, 31
  %31 = zext i32 %30 to i64
  br label %32

32:
  %33 = phi i64 [ %20, %19 ], [ %31, %27 ]
  call void @llvm.lifetime.end.p0i8(i64 88, i8* nonnull %11)
  br label %34

34:
  %35 = phi i64 [ %33, %32 ], [ %9, %7 ]
  ret i64 %35
}

define internal double @leading(i32* nocapture readonly %0, i64 %1) {
  %3 = getelementptr inbounds i32, i32* %0, i64 %1
  %4 = load i32, i32* %3, align 4
  %5 = icmp eq i64 %1, 0
  br i1 %5, label %11, label %6

6:
  %7 = add i64 %1, -1
  %8 = getelementptr inbounds i32, i32* %0, i64 %7
  %9 = load i32, i32* %8, align 4
  %10 = uitofp i32 %9 to double
  br label %11

11:
  %12 = phi double [ %10, %6 ], [ 0.000000e+00, %2 ]
  %13 = icmp ugt i64 %1, 1
  br i1 %13, label %14, label %19

14:
  %15 = add i64 %1, -2
  %16 = getelementptr inbounds i32, i32* %0, i64 %15
  %17 = load i32, i32* %16, align 4
  %18 = uitofp i32 %17 to double
  br label %19

19:
  %20 = phi double [ %18, %14 ], [ 0.000000e+00, %11 ]
  %21 = uitofp i32 %4 to double
  %22 = fdiv double %12, 1.000000e+09
  %23 = fadd double %22, %21
  %24 = fdiv double %20, 1.000000e+18
  %25 = fadd double %23, %24
  ret double %25
}

define internal i64 @divide(i64 %0, i64 %1, i32 %2) {
  %4 = alloca %struct.operands, align 8
  %5 = alloca %struct.number, align 8
  %6 = alloca %struct.number, align 8
  %7 = bitcast %struct.operands* %4 to i8*
  call void @llvm.lifetime.start.p0i8(i64 88, i8* nonnull %7)
  call void @take_operands(%struct.operands* nonnull %4, i64 %0, i64 %1)
  %8 = getelementptr inbounds %struct.operands, %struct.operands* %4, i64 0, i32 1
  %9 = getelementptr inbounds %struct.number, %struct.number* %8, i64 0, i32 0
  %10 = load i64, i64* %9, align 8
  %11 = getelementptr inbounds %struct.operands, %struct.operands* %4, i64 0, i32 0, i32 0
  %12 = load i64, i64* %11, align 8
  %13 = icmp ult i64 %12, %10
  %14 = sub i64 1, %10
  %15 = add i64 %14, %12
  %16 = select i1 %13, i64 0, i64 %15
  %17 = getelementptr inbounds %struct.operands, %struct.operands* %4, i64 0, i32 0, i32 2
  %18 = load i32, i32* %17, align 8
  %19 = getelementptr inbounds %struct.operands, %struct.operands* %4, i64 0, i32 1, i32 2
  %20 = load i32, i32* %19, align 8
  %21 = icmp ne i32 %18, %20
  %22 = zext i1 %21 to i32
  %23 = bitcast %struct.number* %5 to i8*
  call void @llvm.lifetime.start.p0i8(i64 32, i8* nonnull %23)
  %24 = bitcast %struct.number* %6 to i8*
  call void @llvm.lifetime.start.p0i8(i64 32, i8* nonnull %24)
  call void @new_number(%struct.number* nonnull %5, i64 %16, i32 %22)
  %25 = add i64 %16, %10
  %26 = load i32, i32* %17, align 8
  call void @new_number(%struct.number* nonnull %6, i64 %25, i32 %26)
  %27 = getelementptr inbounds %struct.number, %struct.number* %6, i64 0, i32 4
  %28 = bitcast i32** %27 to i8**
  %29 = load i8*, i8** %28, align 8
  %30 = getelementptr inbounds %struct.operands, %struct.operands* %4, i64 0, i32 0, i32 4
  %31 = bitcast i32** %30 to i8**
  %32 = load i8*, i8** %31, align 8
  %33 = load i64, i64* %11, align 8
  %34 = shl i64 %33, 2
  call void @llvm.memcpy.p0i8.p0i8.i64(i8* align 4 %29, i8* align 4 %32, i64 %34, i1 false)
  %35 = getelementptr inbounds %struct.operands, %struct.operands* %4, i64 0, i32 1, i32 4
  %36 = load i32*, i32** %35, align 8
  %37 = add i64 %10, -1
  %38 = call double @leading(i32* %36, i64 %37)
  %39 = icmp eq i64 %16, 0
  br i1 %39, label %44, label %40

40:
  %41 = load i32*, i32** %27, align 8
  %42 = getelementptr inbounds %struct.number, %struct.number* %5, i64 0, i32 4
  %43 = load i32*, i32** %42, align 8
  br label %45

44:
  br i1 %21, label %76, label %82

45:
  %46 = phi i64 [ %16, %40 ], [ %47, %71 ]
  %47 = add i64 %46, -1
  %48 = getelementptr inbounds i32, i32* %41, i64 %47
  %49 = getelementptr inbounds i32, i32* %48, i64 %10
  %50 = load i32, i32* %49, align 4
  %51 = uitofp i32 %50 to double
  %52 = call double @leading(i32* %48, i64 %37)
  %53 = call double @llvm.fmuladd.f64(double %51, double 1.000000e+09, double %52)
  %54 = fdiv double %53, %38
  %55 = fadd double %54, 1.000000e-03
  %56 = fcmp olt double %55, 1.000000e+09
  %57 = fptosi double %55 to i64
  %58 = select i1 %56, i64 %57, i64 999999999
  %59 = zext i32 %50 to i64
  %60 = sub nsw i64 0, %58
  %61 = call i64 @add_multiple(i32* %48, %struct.number* nonnull %8, i64 %60)
  %62 = add nsw i64 %61, %59
  %63 = icmp slt i64 %62, 0
  br i1 %63, label %64, label %71

64:
  %65 = phi i64 [ %69, %64 ], [ %58, %45 ]
  %66 = phi i64 [ %68, %64 ], [ %62, %45 ]
  %67 = call i64 @add_multiple(i32* %48, %struct.number* nonnull %8, i64 1)
  %68 = add nsw i64 %67, %66
  %69 = add nsw i64 %65, -1
  %70 = icmp slt i64 %68, 0
  br i1 %70, label %64, label %71

71:
  %72 = phi i64 [ %58, %45 ], [ %69, %64 ]
  store i32 0, i32* %49, align 4
  %73 = trunc i64 %72 to i32
  %74 = getelementptr inbounds i32, i32* %43, i64 %47
  store i32 %73, i32* %74, align 4
  %75 = icmp eq i64 %47, 0
  br i1 %75, label %44, label %45

76:
  %77 = load i32*, i32** %27, align 8
  %78 = getelementptr inbounds %struct.number, %struct.number* %6, i64 0, i32 0
  %79 = load i64, i64* %78, align 8
  %80 = call i64 @trimmed(i32* %77, i64 %79)
  %81 = icmp ne i64 %80, 0
  br label %82

82:
  %83 = phi i1 [ false, %44 ], [ %81, %76 ]
  %84 = icmp eq i32 %2, 0
  %85 = select i1 %84, %struct.number* %6, %struct.number* %5
  call void @free_number(%struct.number* nonnull %85)
  %86 = select i1 %84, %struct.number* %5, %struct.number* %6
  %87 = call i64 @keep(%struct.number* nonnull %86)
  br i1 %83, label %88, label %91

88:
  %89 = select i1 %84, i64 -1, i64 %1
  %90 = call i64 @wide_add(i64 %87, i64 %89)
  br label %91

91:
  %92 = phi i64 [ %90, %88 ], [ %87, %82 ]
  call void @llvm.lifetime.end.p0i8(i64 32, i8* nonnull %24)
  call void @llvm.lifetime.end.p0i8(i64 32, i8* nonnull %23)
  call void @llvm.lifetime.end.p0i8(i64 88, i8* nonnull %7)
  ret i64 %92
}

declare double @llvm.fmuladd.f64(double, double, double)

define internal i64 @wide_div(i64 %0, i64 %1, i64 %2) {
  %4 = icmp eq i64 %1, 0
  br i1 %4, label %10, label %5

5:
  %6 = icmp sgt i64 %0, -9223372032559808513
  %7 = icmp sgt i64 %1, -9223372032559808513
  %8 = and i1 %6, %7
  br i1 %8, label %9, label %20

9:
  br i1 %4, label %10, label %11

10:
  call void @fail(i64 %2, i8* getelementptr inbounds ([17 x i8], [17 x i8]* @.str.7, i64 0, i64 0))
  unreachable

11:
  %12 = srem i64 %0, %1
  %13 = icmp eq i64 %12, 0
  %14 = xor i64 %1, %0
  %15 = ashr i64 %14, 63
  %16 = select i1 %13, i64 0, i64 %15
  %17 = sdiv i64 %0, %1
  %18 = add i64 %16, %17
  %19 = call i64 @of_word(i64 %18)
  br label %22

20:
  %21 = call i64 @divide(i64 %0, i64 %1, i32 0)
  br label %22

22:
  %23 = phi i64 [ %19, %11 ], [ %21, %20 ]
  ret i64 %23
}

define internal i64 @wide_rem(i64 %0, i64 %1, i64 %2) {
  %4 = icmp eq i64 %1, 0
  br i1 %4, label %10, label %5

5:
  %6 = icmp sgt i64 %0, -9223372032559808513
  %7 = icmp sgt i64 %1, -9223372032559808513
  %8 = and i1 %6, %7
  br i1 %8, label %9, label %24

9:
  switch i64 %1, label %11 [
    i64 0, label %10
    i64 -1, label %13
  ]

10:
  call void @fail(i64 %2, i8* getelementptr inbounds ([17 x i8], [17 x i8]* @.str.7, i64 0, i64 0))
  unreachable

11:
  %12 = srem i64 %0, %1
  br label %13

13:
  %14 = phi i64 [ %12, %11 ], [ 0, %9 ]
  %15 = icmp eq i64 %14, 0
  br i1 %15, label %26, label %16

16:
  %17 = lshr i64 %0, 63
  %18 = trunc i64 %17 to i32
  %19 = lshr i64 %1, 63
  %20 = trunc i64 %19 to i32
  %21 = icmp eq i32 %18, %20
  %22 = select i1 %21, i64 0, i64 %1
  %23 = add nsw i64 %14, %22
  br label %26

24:
  %25 = call i64 @divide(i64 %0, i64 %1, i32 1)
  br label %26

26:
  %27 = phi i64 [ %25, %24 ], [ %14, %13 ], [ %23, %16 ]
  ret i64 %27
}

define internal i64 @wide_status(i64 %0) {
  %2 = icmp sgt i64 %0, -9223372032559808513
  br i1 %2, label %15, label %3

3:
  %4 = load %struct.number*, %struct.number** @numbers, align 8
  %5 = xor i64 %0, -9223372036854775808
  %6 = getelementptr inbounds %struct.number, %struct.number* %4, i64 %5, i32 2
  %7 = load i32, i32* %6, align 8
  %8 = icmp eq i32 %7, 0
  %9 = getelementptr inbounds %struct.number, %struct.number* %4, i64 %5, i32 4
  %10 = load i32*, i32** %9, align 8
  %11 = load i32, i32* %10, align 4
  %12 = zext i32 %11 to i64
  %13 = sub nsw i64 0, %12
  %14 = select i1 %8, i64 %12, i64 %13
  br label %15

15:
  %16 = phi i64 [ %0, %1 ], [ %14, %3 ]
  ret i64 %16
}

define internal void @spell(i64 %0, void (i8*)* nocapture readonly %1) {
  %3 = alloca [3 x i32], align 4
  %4 = alloca %struct.number, align 8
  %5 = bitcast [3 x i32]* %3 to i8*
  call void @llvm.lifetime.start.p0i8(i64 12, i8* nonnull %5)
  %6 = bitcast %struct.number* %4 to i8*
  call void @llvm.lifetime.start.p0i8(i64 32, i8* nonnull %6)
  %7 = getelementptr inbounds [3 x i32], [3 x i32]* %3, i64 0, i64 0
  call void @number_of(%struct.number* nonnull %4, i64 %0, i32* nonnull %7, i32 0)
  %8 = getelementptr inbounds %struct.number, %struct.number* %4, i64 0, i32 2
  %9 = load i32, i32* %8, align 8
  %10 = icmp eq i32 %9, 0
  %11 = getelementptr inbounds %struct.number, %struct.number* %4, i64 0, i32 0
  %12 = load i64, i64* %11, align 8
  %13 = icmp eq i64 %12, 0
  %14 = select i1 %13, i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.17, i64 0, i64 0), i8* getelementptr inbounds ([1 x i8], [1 x i8]* @.str.5, i64 0, i64 0)
  %15 = select i1 %10, i8* %14, i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.16, i64 0, i64 0)
  call void %1(i8* %15)
  %16 = icmp eq i64 %12, 0
  br i1 %16, label %20, label %17

17:
  %18 = getelementptr inbounds %struct.number, %struct.number* %4, i64 0, i32 4
  %19 = load i32*, i32** %18, align 8
  br label %21

20:
  call void @llvm.lifetime.end.p0i8(i64 32, i8* nonnull %6)
  call void @llvm.lifetime.end.p0i8(i64 12, i8* nonnull %5)
  ret void

21:
  %22 = phi i64 [ %12, %17 ], [ %23, %21 ]
  %23 = add i64 %22, -1
  %24 = getelementptr inbounds i32, i32* %19, i64 %23
  %25 = load i32, i32* %24, align 4
  %26 = zext i32 %25 to i64
  %27 = icmp ult i64 %22, %12
  %28 = select i1 %27, i32 9, i32 1
  %29 = call i8* @decimal(i64 %26, i32 %28)
  call void %1(i8* %29)
  %30 = icmp eq i64 %23, 0
  br i1 %30, label %20, label %21
}

define internal void @write_text(i8* nocapture readonly %0) {
  %2 = load i8, i8* %0, align 1
  %3 = icmp eq i8 %2, 0
  br i1 %3, label %11, label %4

4:
  %5 = phi i8 [ %9, %4 ], [ %2, %1 ]
  %6 = phi i8* [ %7, %4 ], [ %0, %1 ]
  %7 = getelementptr inbounds i8, i8* %6, i64 1
  %8 = sext i8 %5 to i64
  call void @write_byte(i64 %8)
  %9 = load i8, i8* %7, align 1
  %10 = icmp eq i8 %9, 0
  br i1 %10, label %11, label %4

11:
  ret void
}

define internal void @wide_write_decimal(i64 %0) {
  %2 = icmp sgt i64 %0, -9223372032559808513
  br i1 %2, label %4, label %3

3:
  call void @spell(i64 %0, void (i8*)* nonnull @write_text)
  br label %5

4:
  call void @write_decimal(i64 %0)
  br label %5

5:
  ret void
}

define internal i64 @wide_read_integer() {
  %1 = alloca %struct.number, align 8
  %2 = load i64, i64* @read_length, align 8
  %3 = icmp eq i64 %2, 0
  br i1 %3, label %4, label %12

4:
  %5 = call i64 @read_integer()
  %6 = load i64, i64* @read_length, align 8
  %7 = icmp eq i64 %6, 0
  br i1 %7, label %8, label %10

8:
  %9 = call i64 @of_word(i64 %5)
  br label %10

10:
  %11 = phi i64 [ %9, %8 ], [ undef, %4 ]
  br i1 %7, label %43, label %12

12:
  call void @collect(i64 0, i64 0)
  %13 = bitcast %struct.number* %1 to i8*
  call void @llvm.lifetime.start.p0i8(i64 32, i8* nonnull %13)
  %14 = load i64, i64* @read_length, align 8
  %15 = udiv i64 %14, 9
  %16 = add nuw nsw i64 %15, 1
  %17 = load i32, i32* @read_is_negative, align 4
  call void @new_number(%struct.number* nonnull %1, i64 %16, i32 %17)
  %18 = load i64, i64* @read_length, align 8
  %19 = icmp eq i64 %18, 0
  br i1 %19, label %23, label %20

20:
  %21 = getelementptr inbounds %struct.number, %struct.number* %1, i64 0, i32 4
  %22 = load i32*, i32** %21, align 8
  br label %25

23:
  store i64 0, i64* @read_length, align 8
  %24 = call i64 @keep(%struct.number* nonnull %1)
  call void @llvm.lifetime.end.p0i8(i64 32, i8* nonnull %13)
  br label %43

25:
  %26 = phi i64 [ %18, %20 ], [ %41, %25 ]
  %27 = phi i64 [ 0, %20 ], [ %40, %25 ]
  %28 = xor i64 %27, -1
  %29 = add i64 %26, %28
  %30 = udiv i64 %29, 9
  %31 = getelementptr inbounds i32, i32* %22, i64 %30
  %32 = load i32, i32* %31, align 4
  %33 = mul i32 %32, 10
  %34 = load i8*, i8** @read_text, align 8
  %35 = getelementptr inbounds i8, i8* %34, i64 %27
  %36 = load i8, i8* %35, align 1
  %37 = sext i8 %36 to i32
  %38 = add i32 %33, -48
  %39 = add i32 %38, %37
  store i32 %39, i32* %31, align 4
  %40 = add nuw i64 %27, 1
  %41 = load i64, i64* @read_length, align 8
  %42 = icmp ult i64 %40, %41
  br i1 %42, label %25, label %23

43:
  %44 = phi i64 [ %24, %23 ], [ %11, %10 ]
  ret i64 %44
}

define internal void @log_list(i64 %0, i64 %1, i64 %2) {
  %4 = getelementptr inbounds [32 x i64], [32 x i64]* @backs, i64 0, i64 %0
  %5 = load i64, i64* %4, align 8
  %6 = getelementptr inbounds [32 x i64], [32 x i64]* @fronts, i64 0, i64 %0
  %7 = load i64, i64* %6, align 8
  %8 = sub nsw i64 %5, %7
  %9 = icmp sgt i64 %8, %2
  %10 = xor i1 %9, true
  %11 = icmp ne i64 %1, 0
  %12 = or i1 %11, %10
  %13 = sub nsw i64 %5, %2
  %14 = select i1 %12, i64 %7, i64 %13
  %15 = and i1 %11, %9
  %16 = add nsw i64 %14, %2
  %17 = select i1 %15, i64 %16, i64 %5
  %18 = xor i1 %11, true
  %19 = and i1 %9, %18
  %20 = select i1 %19, i8* getelementptr inbounds ([6 x i8], [6 x i8]* @.str.18, i64 0, i64 0), i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.12, i64 0, i64 0)
  call void @log_text(i8* %20)
  %21 = icmp slt i64 %14, %17
  br i1 %21, label %22, label %25

22:
  %23 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 1
  %24 = getelementptr inbounds [32 x %struct.list], [32 x %struct.list]* @lists, i64 0, i64 %0, i32 0
  br label %27

25:
  %26 = select i1 %15, i8* getelementptr inbounds ([6 x i8], [6 x i8]* @.str.19, i64 0, i64 0), i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.13, i64 0, i64 0)
  call void @log_text(i8* %26)
  ret void

27:
  %28 = phi i64 [ %14, %22 ], [ %38, %31 ]
  %29 = icmp sgt i64 %28, %14
  br i1 %29, label %30, label %31

30:
  call void @log_text(i8* getelementptr inbounds ([2 x i8], [2 x i8]* @.str.11, i64 0, i64 0))
  br label %31

31:
  %32 = load i64, i64* %23, align 8
  %33 = add nsw i64 %32, -1
  %34 = and i64 %33, %28
  %35 = load i64*, i64** %24, align 16
  %36 = getelementptr inbounds i64, i64* %35, i64 %34
  %37 = load i64, i64* %36, align 8
  call void @spell(i64 %37, void (i8*)* nonnull @say)
  %38 = add i64 %28, 1
  %39 = icmp eq i64 %38, %17
  br i1 %39, label %25, label %27
}

declare i64 @llvm.abs.i64(i64, i1 immarg)

declare void @llvm.memset.p0i8.i64(i8* nocapture writeonly, i8, i64, i1 immarg)

