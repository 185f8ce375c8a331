; The runtime of generated LLVM programs, function for function as in runtime.c, for Linux on a
; 64-bit processor. A marker line starts a section and names what it defines; a program gets the
; sections that it needs. This first part only lets the file be checked alone.

@program_name = external constant i8*
@places = external constant i32*

;: start flush output output_length is_terminal io_error dprintf exit isatty errno
declare i64 @write(i32, i8*, i64)
declare i32 @isatty(i32)
declare i32 @dprintf(i32, i8*, ...)
declare i8* @strerror(i32)
declare i8* @signal(i32, i8*)
declare i32* @__errno_location()
declare void @exit(i32) noreturn

@output = internal global [65536 x i8] zeroinitializer
@output_length = internal global i64 0
@is_terminal = internal global i1 false
@io_format = private constant [26 x i8] c"%s: error: cannot %s: %s\0A\00"
@writing = private constant [17 x i8] c"write the output\00"

define internal i32 @errno() {
  %place = call i32* @__errno_location()
  %code = load i32, i32* %place
  ret i32 %code
}

; Returns if the call is worth repeating: after EINTR or EAGAIN.
define internal void @io_error(i8* %what) cold noinline {
  %code = call i32 @errno()
  switch i32 %code, label %fatal [ i32 4, label %again  i32 11, label %again ]
again:
  ret void
fatal:
  %name = load i8*, i8** @program_name
  %cause = call i8* @strerror(i32 %code)
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* bitcast ([26 x i8]* @io_format to i8*), i8* %name, i8* %what, i8* %cause)
  call void @exit(i32 1)
  unreachable
}

; A closed pipe, EPIPE, ends the run quietly.
define internal void @flush() noinline {
entry:
  %length = load i64, i64* @output_length
  br label %test
test:
  %done = phi i64 [ 0, %entry ], [ %further, %wrote ], [ %done, %failed ]
  %left = sub i64 %length, %done
  %any = icmp sgt i64 %left, 0
  br i1 %any, label %attempt, label %end
attempt:
  %from = getelementptr [65536 x i8], [65536 x i8]* @output, i64 0, i64 %done
  %count = call i64 @write(i32 1, i8* %from, i64 %left)
  %good = icmp sge i64 %count, 0
  br i1 %good, label %wrote, label %bad
wrote:
  %further = add i64 %done, %count
  br label %test
bad:
  %code = call i32 @errno()
  %gone = icmp eq i32 %code, 32
  br i1 %gone, label %closed, label %failed
closed:
  call void @exit(i32 0)
  unreachable
failed:
  call void @io_error(i8* bitcast ([17 x i8]* @writing to i8*))
  br label %test
end:
  store i64 0, i64* @output_length
  ret void
}

; Ignores SIGPIPE.
define internal void @start() {
  call i8* @signal(i32 13, i8* inttoptr (i64 1 to i8*))
  %answer = call i32 @isatty(i32 1)
  %yes = icmp ne i32 %answer, 0
  store i1 %yes, i1* @is_terminal
  ret void
}

;: finish
define internal void @finish(i64 %status) cold noinline noreturn {
  call void @flush()
  %low = and i64 %status, 255
  %code = trunc i64 %low to i32
  call void @exit(i32 %code)
  unreachable
}

;: fail
@fail_format = private constant [21 x i8] c"%s:%d:%d: error: %s\0A\00"

define internal void @fail(i64 %place, i8* %message) cold noinline noreturn {
  call void @flush()
  %name = load i8*, i8** @program_name
  %table = load i32*, i32** @places
  %row = shl i64 %place, 1
  %line_at = getelementptr i32, i32* %table, i64 %row
  %column_at = getelementptr i32, i32* %line_at, i64 1
  %line = load i32, i32* %line_at
  %column = load i32, i32* %column_at
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* bitcast ([21 x i8]* @fail_format to i8*), i8* %name, i32 %line, i32 %column, i8* %message)
  call void @exit(i32 1)
  unreachable
}

;: fail_if
define internal void @fail_if(i1 %wrong, i64 %place, i8* %message) alwaysinline {
  br i1 %wrong, label %bad, label %good
bad:
  call void @fail(i64 %place, i8* %message)
  unreachable
good:
  ret void
}

;: unless_overflowed
@too_wide = private constant [73 x i8] c"a value does not fit in a 64-bit integer; `esojit run` has no such limit\00"

define internal i64 @unless_overflowed({i64, i1} %pair, i64 %place) alwaysinline {
  %wrong = extractvalue {i64, i1} %pair, 1
  call void @fail_if(i1 %wrong, i64 %place, i8* bitcast ([73 x i8]* @too_wide to i8*))
  %result = extractvalue {i64, i1} %pair, 0
  ret i64 %result
}

;: allocate free
declare i8* @calloc(i64, i64)
declare void @free(i8*)

@allocated = internal global i64 0
@memory_format = private constant [26 x i8] c"%s: error: out of memory\0A\00"

; Zeroed memory in place of some old, within 2 GiB in all.
define internal i8* @allocate(i64 %bytes, i64 %old_bytes) cold noinline {
  %before = load i64, i64* @allocated
  %change = sub i64 %bytes, %old_bytes
  %total = add i64 %before, %change
  store i64 %total, i64* @allocated
  %allowed = icmp sle i64 %total, 2147483648
  br i1 %allowed, label %ask, label %refused
ask:
  %memory = call i8* @calloc(i64 %bytes, i64 1)
  %none = icmp eq i8* %memory, null
  br i1 %none, label %refused, label %granted
granted:
  ret i8* %memory
refused:
  call void @flush()
  %name = load i8*, i8** @program_name
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* bitcast ([26 x i8]* @memory_format to i8*), i8* %name)
  call void @exit(i32 3)
  unreachable
}

;: add
define internal i64 @add(i64 %x, i64 %y) alwaysinline {
  %result = add i64 %x, %y
  ret i64 %result
}

;: sub
define internal i64 @sub(i64 %x, i64 %y) alwaysinline {
  %result = sub i64 %x, %y
  ret i64 %result
}

;: mul
define internal i64 @mul(i64 %x, i64 %y) alwaysinline {
  %result = mul i64 %x, %y
  ret i64 %result
}

;: equal
define internal i64 @equal(i64 %x, i64 %y) alwaysinline {
  %holds = icmp eq i64 %x, %y
  %result = zext i1 %holds to i64
  ret i64 %result
}

;: less
define internal i64 @less(i64 %x, i64 %y) alwaysinline {
  %holds = icmp slt i64 %x, %y
  %result = zext i1 %holds to i64
  ret i64 %result
}

;: at_least
define internal i64 @at_least(i64 %x, i64 %y) alwaysinline {
  %holds = icmp sge i64 %x, %y
  %result = zext i1 %holds to i64
  ret i64 %result
}

;: exact_add
declare {i64, i1} @llvm.sadd.with.overflow.i64(i64, i64)

define internal i64 @exact_add(i64 %x, i64 %y, i64 %place) alwaysinline {
  %pair = call {i64, i1} @llvm.sadd.with.overflow.i64(i64 %x, i64 %y)
  %result = call i64 @unless_overflowed({i64, i1} %pair, i64 %place)
  ret i64 %result
}

;: exact_sub
declare {i64, i1} @llvm.ssub.with.overflow.i64(i64, i64)

define internal i64 @exact_sub(i64 %x, i64 %y, i64 %place) alwaysinline {
  %pair = call {i64, i1} @llvm.ssub.with.overflow.i64(i64 %x, i64 %y)
  %result = call i64 @unless_overflowed({i64, i1} %pair, i64 %place)
  ret i64 %result
}

;: exact_mul
declare {i64, i1} @llvm.smul.with.overflow.i64(i64, i64)

define internal i64 @exact_mul(i64 %x, i64 %y, i64 %place) alwaysinline {
  %pair = call {i64, i1} @llvm.smul.with.overflow.i64(i64 %x, i64 %y)
  %result = call i64 @unless_overflowed({i64, i1} %pair, i64 %place)
  ret i64 %result
}

;: narrow
define internal i64 @narrow(i64 %x) alwaysinline {
  %low = trunc i64 %x to i32
  %result = sext i32 %low to i64
  ret i64 %result
}

;: exact_rem
@zero_divisor = private constant [17 x i8] c"division by zero\00"

define internal i64 @exact_rem(i64 %x, i64 %y, i64 %place) alwaysinline {
  %by_zero = icmp eq i64 %y, 0
  call void @fail_if(i1 %by_zero, i64 %place, i8* bitcast ([17 x i8]* @zero_divisor to i8*))
  %by_minus_one = icmp eq i64 %y, -1
  %divisor = select i1 %by_minus_one, i64 1, i64 %y
  %truncated = srem i64 %x, %divisor
  %inexact = icmp ne i64 %truncated, 0
  %signs = xor i64 %x, %y
  %negative = icmp slt i64 %signs, 0
  %rounds = and i1 %inexact, %negative
  %correction = select i1 %rounds, i64 %y, i64 0
  %result = add i64 %truncated, %correction
  ret i64 %result
}

;: exact_div
define internal i64 @exact_div(i64 %x, i64 %y, i64 %place) alwaysinline {
  %remainder = call i64 @exact_rem(i64 %x, i64 %y, i64 %place)
  %by_minus_one = icmp eq i64 %y, -1
  br i1 %by_minus_one, label %negate, label %divide
negate:
  %negated = call i64 @exact_sub(i64 0, i64 %x, i64 %place)
  ret i64 %negated
divide:
  %truncated = sdiv i64 %x, %y
  %left = srem i64 %x, %y
  %rounds = icmp ne i64 %left, %remainder
  %correction = sext i1 %rounds to i64
  %result = add i64 %truncated, %correction
  ret i64 %result
}

;: tape_at tape first_tape
@first_tape = internal global [4096 x i32] zeroinitializer
@tape = internal global i32* bitcast ([4096 x i32]* @first_tape to i32*)

define internal i32* @tape_at(i64 %at) alwaysinline {
  %cells = load i32*, i32** @tape
  %cell = getelementptr inbounds i32, i32* %cells, i64 %at
  ret i32* %cell
}

;: tape_cell
define internal i64 @tape_cell(i64 %at) alwaysinline {
  %cell = call i32* @tape_at(i64 %at)
  %low = load i32, i32* %cell
  %value = sext i32 %low to i64
  ret i64 %value
}

;: set_tape_cell
define internal void @set_tape_cell(i64 %at, i64 %value) alwaysinline {
  %cell = call i32* @tape_at(i64 %at)
  %low = trunc i64 %value to i32
  store i32 %low, i32* %cell
  ret void
}

;: move_right
declare i8* @memcpy(i8*, i8*, i64)

@tape_length = internal global i64 4096

define internal void @grow_tape() cold noinline {
  %length = load i64, i64* @tape_length
  %bytes = shl i64 %length, 2
  %twice = shl i64 %length, 3
  %is_first = icmp eq i64 %length, 4096
  %old_bytes = select i1 %is_first, i64 0, i64 %bytes
  %larger = call i8* @allocate(i64 %twice, i64 %old_bytes)
  %old = load i8*, i8** bitcast (i32** @tape to i8**)
  call i8* @memcpy(i8* %larger, i8* %old, i64 %bytes)
  %freed = select i1 %is_first, i8* null, i8* %old
  call void @free(i8* %freed)
  %cells = bitcast i8* %larger to i32*
  store i32* %cells, i32** @tape
  %longer = shl i64 %length, 1
  store i64 %longer, i64* @tape_length
  ret void
}

; No move is as long as the first tape, so one doubling is enough.
define internal i64 @move_right(i64 %at, i64 %by) alwaysinline {
  %to = add nsw i64 %at, %by
  %length = load i64, i64* @tape_length
  %inside = icmp slt i64 %to, %length
  br i1 %inside, label %end, label %grow
grow:
  call void @grow_tape()
  br label %end
end:
  ret i64 %to
}

;: move_left
@off_tape = private constant [41 x i8] c"the pointer moved left of the first cell\00"

; Each of the commands has its own place.
define internal i64 @move_left(i64 %at, i64 %by, i64 %place) alwaysinline {
  %wrong = icmp slt i64 %at, %by
  %culprit = add i64 %place, %at
  call void @fail_if(i1 %wrong, i64 %culprit, i8* bitcast ([41 x i8]* @off_tape to i8*))
  %to = sub nsw i64 %at, %by
  ret i64 %to
}

;: ring_at ring
@first_ring = internal global i64 0
@ring = internal global i64* @first_ring

define internal i64* @ring_at(i64 %at) alwaysinline {
  %cells = load i64*, i64** @ring
  %cell = getelementptr inbounds i64, i64* %cells, i64 %at
  ret i64* %cell
}

;: array_at
@array = internal global [1048576 x i64] zeroinitializer

define internal i64* @array_at(i64 %at) alwaysinline {
  %cell = getelementptr inbounds [1048576 x i64], [1048576 x i64]* @array, i64 0, i64 %at
  ret i64* %cell
}

;: element_at values_of room_of
; A list's room is a power of two. A queue's ends run on freely, and are wrapped into it.
@list_values = internal global [32 x i64*] zeroinitializer
@list_rooms = internal global [32 x i64] zeroinitializer

define internal i64** @values_of(i64 %id) alwaysinline {
  %place = getelementptr inbounds [32 x i64*], [32 x i64*]* @list_values, i64 0, i64 %id
  ret i64** %place
}

define internal i64* @room_of(i64 %id) alwaysinline {
  %place = getelementptr inbounds [32 x i64], [32 x i64]* @list_rooms, i64 0, i64 %id
  ret i64* %place
}

define internal i64* @element_at(i64 %id, i64 %at) alwaysinline {
  %place = call i64** @values_of(i64 %id)
  %values = load i64*, i64** %place
  %cell = getelementptr inbounds i64, i64* %values, i64 %at
  ret i64* %cell
}

;: ring_cell
define internal i64 @ring_cell(i64 %at) alwaysinline {
  %cell = call i64* @ring_at(i64 %at)
  %value = load i64, i64* %cell
  ret i64 %value
}

;: set_ring_cell
define internal void @set_ring_cell(i64 %at, i64 %value) alwaysinline {
  %cell = call i64* @ring_at(i64 %at)
  store i64 %value, i64* %cell
  ret void
}

;: array_cell
define internal i64 @array_cell(i64 %at) alwaysinline {
  %cell = call i64* @array_at(i64 %at)
  %value = load i64, i64* %cell
  ret i64 %value
}

;: set_array_cell
define internal void @set_array_cell(i64 %at, i64 %value) alwaysinline {
  %cell = call i64* @array_at(i64 %at)
  store i64 %value, i64* %cell
  ret void
}

;: element
define internal i64 @element(i64 %id, i64 %at) alwaysinline {
  %cell = call i64* @element_at(i64 %id, i64 %at)
  %value = load i64, i64* %cell
  ret i64 %value
}

;: set_element
define internal void @set_element(i64 %id, i64 %at, i64 %value) alwaysinline {
  %cell = call i64* @element_at(i64 %id, i64 %at)
  store i64 %value, i64* %cell
  ret void
}

;: turn
define internal i64 @turn(i64 %at, i64 %by, i64 %size) alwaysinline {
  %ahead = add i64 %at, %by
  %round = sub i64 %ahead, %size
  %inside = icmp slt i64 %ahead, %size
  %to = select i1 %inside, i64 %ahead, i64 %round
  ret i64 %to
}

;: reset_ring
@ring_bytes = internal global i64 0

define internal void @reset_ring(i64 %size) {
  %old_bytes = load i64, i64* @ring_bytes
  %old = load i8*, i8** bitcast (i64** @ring to i8**)
  %is_first = icmp eq i64 %old_bytes, 0
  %freed = select i1 %is_first, i8* null, i8* %old
  call void @free(i8* %freed)
  %bytes = shl i64 %size, 3
  %memory = call i8* @allocate(i64 %bytes, i64 %old_bytes)
  %cells = bitcast i8* %memory to i64*
  store i64* %cells, i64** @ring
  store i64 %bytes, i64* @ring_bytes
  ret void
}

;: checked_address
@off_array = private constant [34 x i8] c"the address is outside the memory\00"

define internal i64 @checked_address(i64 %at, i64 %place) alwaysinline {
  %wrong = icmp uge i64 %at, 1048576
  call void @fail_if(i1 %wrong, i64 %place, i8* bitcast ([34 x i8]* @off_array to i8*))
  ret i64 %at
}

;: wrapped
define internal i64 @wrapped(i64 %id, i64 %at) alwaysinline {
  %place = call i64* @room_of(i64 %id)
  %room = load i64, i64* %place
  %mask = sub i64 %room, 1
  %index = and i64 %at, %mask
  ret i64 %index
}

;: reserve
define internal void @grow_list(i64 %id, i64 %front, i64 %back, i64 %wanted) cold noinline {
entry:
  %values_place = call i64** @values_of(i64 %id)
  %room_place = call i64* @room_of(i64 %id)
  %old_room = load i64, i64* %room_place
  br label %double
double:
  %half = phi i64 [ 128, %entry ], [ %room, %double ]
  %room = shl i64 %half, 1
  %short = icmp slt i64 %room, %wanted
  br i1 %short, label %double, label %make
make:
  %bytes = shl i64 %room, 3
  %old_bytes = shl i64 %old_room, 3
  %memory = call i8* @allocate(i64 %bytes, i64 %old_bytes)
  %values = bitcast i8* %memory to i64*
  %mask = sub i64 %room, 1
  br label %test
test:
  %at = phi i64 [ %front, %make ], [ %following, %copy ]
  %any = icmp slt i64 %at, %back
  br i1 %any, label %copy, label %end
copy:
  %old_index = call i64 @wrapped(i64 %id, i64 %at)
  %value = call i64 @element(i64 %id, i64 %old_index)
  %index = and i64 %at, %mask
  %cell = getelementptr i64, i64* %values, i64 %index
  store i64 %value, i64* %cell
  %following = add i64 %at, 1
  br label %test
end:
  %old = load i64*, i64** %values_place
  %freed = bitcast i64* %old to i8*
  call void @free(i8* %freed)
  store i64* %values, i64** %values_place
  store i64 %room, i64* %room_place
  ret void
}

define internal void @reserve(i64 %id, i64 %front, i64 %back, i64 %more) alwaysinline {
  %length = sub i64 %back, %front
  %wanted = add i64 %length, %more
  %place = call i64* @room_of(i64 %id)
  %room = load i64, i64* %place
  %fits = icmp sle i64 %wanted, %room
  br i1 %fits, label %end, label %grow
grow:
  call void @grow_list(i64 %id, i64 %front, i64 %back, i64 %wanted)
  br label %end
end:
  ret void
}

;: write_byte
define internal void @write_byte(i64 %value) noinline {
  %length = load i64, i64* @output_length
  %place = getelementptr [65536 x i8], [65536 x i8]* @output, i64 0, i64 %length
  %byte = trunc i64 %value to i8
  store i8 %byte, i8* %place
  %longer = add i64 %length, 1
  store i64 %longer, i64* @output_length
  %full = icmp eq i64 %longer, 65536
  %watched = load i1, i1* @is_terminal
  %due = or i1 %full, %watched
  br i1 %due, label %pass_on, label %end
pass_on:
  call void @flush()
  br label %end
end:
  ret void
}

;: write_decimal
define internal void @write_digits(i64 %magnitude) {
  %higher = udiv i64 %magnitude, 10
  %any = icmp ne i64 %higher, 0
  br i1 %any, label %before, label %last
before:
  call void @write_digits(i64 %higher)
  br label %last
last:
  %digit = urem i64 %magnitude, 10
  %character = add i64 %digit, 48
  call void @write_byte(i64 %character)
  ret void
}

define internal void @write_decimal(i64 %value) noinline {
  %negative = icmp slt i64 %value, 0
  br i1 %negative, label %sign, label %plain
sign:
  call void @write_byte(i64 45)
  %magnitude = sub i64 0, %value
  call void @write_digits(i64 %magnitude)
  ret void
plain:
  call void @write_digits(i64 %value)
  ret void
}

;: write_line
define internal void @write_line(i64 %value) noinline {
  %low = call i64 @narrow(i64 %value)
  call void @write_decimal(i64 %low)
  call void @write_byte(i64 10)
  ret void
}

;: write_char
define internal void @write_char(i64 %value) noinline {
entry:
  %beyond = icmp ugt i64 %value, 1114111
  %past_surrogates = sub i64 %value, 55296
  %surrogate = icmp ult i64 %past_surrogates, 2048
  %invalid = or i1 %beyond, %surrogate
  %code = select i1 %invalid, i64 65533, i64 %value
  %second = call i64 @at_least(i64 %code, i64 128)
  %third = call i64 @at_least(i64 %code, i64 2048)
  %fourth = call i64 @at_least(i64 %code, i64 65536)
  %later = add i64 %third, %fourth
  %more = add i64 %second, %later
  %marks = lshr i64 65408, %more
  %mark = mul i64 %marks, %second
  %bits = mul i64 %more, 6
  br label %emit
emit:
  %shift = phi i64 [ %bits, %entry ], [ %lower, %emit ]
  %prefix = phi i64 [ %mark, %entry ], [ 128, %emit ]
  %mask = phi i64 [ 127, %entry ], [ 63, %emit ]
  %high = lshr i64 %code, %shift
  %part = and i64 %high, %mask
  %byte = or i64 %prefix, %part
  call void @write_byte(i64 %byte)
  %lower = sub i64 %shift, 6
  %any = icmp sge i64 %lower, 0
  br i1 %any, label %emit, label %end
end:
  ret void
}

;: write_glyph
define internal void @write_glyph(i64 %value) noinline {
  %code = and i64 %value, 127
  %visible = icmp sge i64 %code, 32
  %tested = select i1 %visible, i64 0, i64 %code
  switch i64 %tested, label %bracket [ i64 0, label %plain  i64 9, label %plain  i64 10, label %plain  i64 15, label %plain ]
plain:
  call void @write_byte(i64 %code)
  ret void
bracket:
  call void @write_byte(i64 91)
  call void @write_decimal(i64 %code)
  call void @write_byte(i64 93)
  ret void
}

;: log_text
@text_format = private constant [3 x i8] c"%s\00"

define internal void @log_text(i8* %text) noinline {
  call void @flush()
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* bitcast ([3 x i8]* @text_format to i8*), i8* %text)
  ret void
}

;: log_number
@number_format = private constant [5 x i8] c"%lld\00"

define internal void @log_number(i64 %value) noinline {
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* bitcast ([5 x i8]* @number_format to i8*), i64 %value)
  ret void
}

;: log_ring
@cell_format = private constant [7 x i8] c"%c%lld\00"
@closing = private constant [2 x i8] c"]\00"

define internal void @log_ring(i64 %size) noinline {
entry:
  br label %show
show:
  %at = phi i64 [ 0, %entry ], [ %following, %show ]
  %before = phi i32 [ 91, %entry ], [ 32, %show ]
  %value = call i64 @ring_cell(i64 %at)
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* bitcast ([7 x i8]* @cell_format to i8*), i32 %before, i64 %value)
  %following = add i64 %at, 1
  %any = icmp slt i64 %following, %size
  br i1 %any, label %show, label %end
end:
  call void @log_text(i8* bitcast ([2 x i8]* @closing to i8*))
  ret void
}

;: take read_byte
declare i64 @read(i32, i8*, i64)

@input = internal global [65536 x i8] zeroinitializer
@input_next = internal global i64 0
@input_end = internal global i64 0
@has_ended = internal global i1 false
@reading = private constant [15 x i8] c"read the input\00"

; Takes the next byte if it lies in the range, and else gives -1.
define internal i64 @take(i64 %low, i64 %high) noinline {
  br label %test
test:
  %index = load i64, i64* @input_next
  %end = load i64, i64* @input_end
  %any = icmp slt i64 %index, %end
  br i1 %any, label %look, label %empty
empty:
  %over = load i1, i1* @has_ended
  br i1 %over, label %none, label %refill
refill:
  call void @flush()
  %count = call i64 @read(i32 0, i8* bitcast ([65536 x i8]* @input to i8*), i64 65536)
  store i64 0, i64* @input_next
  store i64 %count, i64* @input_end
  %nothing = icmp eq i64 %count, 0
  store i1 %nothing, i1* @has_ended
  %bad = icmp slt i64 %count, 0
  br i1 %bad, label %failed, label %test
failed:
  call void @io_error(i8* bitcast ([15 x i8]* @reading to i8*))
  br label %test
look:
  %place = getelementptr [65536 x i8], [65536 x i8]* @input, i64 0, i64 %index
  %raw = load i8, i8* %place
  %byte = zext i8 %raw to i64
  %above = sub i64 %byte, %low
  %span = sub i64 %high, %low
  %wanted = icmp ule i64 %above, %span
  br i1 %wanted, label %consume, label %none
consume:
  %following = add i64 %index, 1
  store i64 %following, i64* @input_next
  ret i64 %byte
none:
  ret i64 -1
}

define internal i64 @read_byte() {
  %byte = call i64 @take(i64 0, i64 255)
  ret i64 %byte
}

;: took
define internal i1 @took(i64 %low, i64 %high) {
  %byte = call i64 @take(i64 %low, i64 %high)
  %did = icmp sge i64 %byte, 0
  ret i1 %did
}

;: skip_line
define internal void @skip_line() {
  br label %again
again:
  %byte = call i64 @read_byte()
  switch i64 %byte, label %again [ i64 -1, label %end  i64 10, label %end ]
end:
  ret void
}

;: read_byte_of_line
define internal i64 @read_byte_of_line() noinline {
  %byte = call i64 @read_byte()
  call void @skip_line()
  ret i64 %byte
}

;: read_char
; An invalid sequence ends before the first byte that cannot continue it.
define internal i64 @read_char() noinline {
  %first = call i64 @read_byte()
  %is_plain = icmp slt i64 %first, 128
  br i1 %is_plain, label %plain, label %wide
plain:
  ret i64 %first
wide:
  %lead = sub i64 %first, 194
  %is_lead = icmp ule i64 %lead, 50
  %third = call i64 @at_least(i64 %first, i64 224)
  %fourth = call i64 @at_least(i64 %first, i64 240)
  %later = add i64 %third, %fourth
  %mask = lshr i64 31, %later
  %bits = and i64 %first, %mask
  %is_e0 = icmp eq i64 %first, 224
  %is_ed = icmp eq i64 %first, 237
  %is_f0 = icmp eq i64 %first, 240
  %is_f4 = icmp eq i64 %first, 244
  %usual_low = select i1 %is_f0, i64 144, i64 128
  %first_low = select i1 %is_e0, i64 160, i64 %usual_low
  %usual_high = select i1 %is_f4, i64 143, i64 191
  %first_high = select i1 %is_ed, i64 159, i64 %usual_high
  br i1 %is_lead, label %continue, label %invalid
continue:
  %code = phi i64 [ %bits, %wide ], [ %longer, %append ]
  %left = phi i64 [ %later, %wide ], [ %fewer, %append ]
  %low = phi i64 [ %first_low, %wide ], [ 128, %append ]
  %high = phi i64 [ %first_high, %wide ], [ 191, %append ]
  %byte = call i64 @take(i64 %low, i64 %high)
  %missing = icmp slt i64 %byte, 0
  br i1 %missing, label %invalid, label %append
append:
  %shifted = shl i64 %code, 6
  %part = and i64 %byte, 63
  %longer = or i64 %shifted, %part
  %fewer = sub i64 %left, 1
  %is_whole = icmp eq i64 %left, 0
  br i1 %is_whole, label %whole, label %continue
whole:
  ret i64 %longer
invalid:
  ret i64 65533
}

;: read_sign
define internal i64 @read_sign() {
  %is_plus = call i1 @took(i64 43, i64 43)
  br i1 %is_plus, label %plus, label %other
plus:
  ret i64 1
other:
  %is_minus = call i1 @took(i64 45, i64 45)
  %sign = select i1 %is_minus, i64 -1, i64 1
  ret i64 %sign
}

;: read_integer
define internal i64 @read_integer(i64 %place) noinline {
  br label %controls
controls:
  %control = call i1 @took(i64 9, i64 13)
  br i1 %control, label %controls, label %spaces
spaces:
  %space = call i1 @took(i64 32, i64 32)
  br i1 %space, label %controls, label %begin
begin:
  %sign = call i64 @read_sign()
  %first = call i64 @take(i64 48, i64 57)
  %is_none = icmp slt i64 %first, 0
  br i1 %is_none, label %none, label %digits
none:
  ret i64 -1
digits:
  %value = phi i64 [ 0, %begin ], [ %longer, %digits ]
  %byte = phi i64 [ %first, %begin ], [ %following, %digits ]
  %digit = sub i64 %byte, 48
  %signed = mul i64 %digit, %sign
  %tens = call i64 @exact_mul(i64 %value, i64 10, i64 %place)
  %longer = call i64 @exact_add(i64 %tens, i64 %signed, i64 %place)
  %following = call i64 @take(i64 48, i64 57)
  %any = icmp sge i64 %following, 0
  br i1 %any, label %digits, label %separator
separator:
  %is_return = call i1 @took(i64 13, i64 13)
  br i1 %is_return, label %line_feed, label %single
line_feed:
  call i1 @took(i64 10, i64 10)
  br label %end
single:
  %is_control = call i1 @took(i64 9, i64 10)
  br i1 %is_control, label %end, label %last_space
last_space:
  call i1 @took(i64 32, i64 32)
  br label %end
end:
  ret i64 %longer
}

;: read_integer_of_line
define internal i64 @read_integer_of_line() noinline {
  br label %blanks
blanks:
  %tab = call i1 @took(i64 9, i64 9)
  %control = call i1 @took(i64 11, i64 13)
  %space = call i1 @took(i64 32, i64 32)
  %either = or i1 %tab, %control
  %blank = or i1 %either, %space
  br i1 %blank, label %blanks, label %begin
begin:
  %sign = call i64 @read_sign()
  br label %digits
digits:
  %value = phi i64 [ 0, %begin ], [ %longer, %digits ]
  %byte = call i64 @take(i64 48, i64 57)
  %digit = sub i64 %byte, 48
  %tens = mul i64 %value, 10
  %longer = add i64 %tens, %digit
  %any = icmp sge i64 %byte, 0
  br i1 %any, label %digits, label %end
end:
  call void @skip_line()
  %result = mul i64 %value, %sign
  ret i64 %result
}

;: read_line_length
@prompt = private constant [3 x i8] c"> \00"

define internal i64 @read_line_length() noinline {
entry:
  %answer = call i32 @isatty(i32 0)
  %is_typed = icmp ne i32 %answer, 0
  br i1 %is_typed, label %ask, label %count
ask:
  call void @log_text(i8* bitcast ([3 x i8]* @prompt to i8*))
  br label %count
count:
  %length = phi i64 [ 0, %entry ], [ 0, %ask ], [ %longer, %count ]
  %last = phi i64 [ 0, %entry ], [ 0, %ask ], [ %code, %count ]
  %code = call i64 @read_char()
  %longer = add i64 %length, 1
  switch i64 %code, label %count [ i64 -1, label %end  i64 10, label %line ]
line:
  %after_return = call i64 @equal(i64 %last, i64 13)
  %without = sub i64 %length, %after_return
  ret i64 %without
end:
  ret i64 %length
}

;: read_key
; Of a termios only the local flags are named; ISIG, ICANON and ECHO are their bits 0, 1 and 3.
%termios = type { [3 x i32], i32, [16 x i32] }
declare i32 @tcgetattr(i32, %termios*)
declare i32 @tcsetattr(i32, i32, %termios*)
declare i32 @atexit(void ()*)

@terminal = internal global %termios zeroinitializer
@has_looked = internal global i1 false
@has_prompt = internal global i1 false

define internal void @restore_terminal() {
  call i32 @tcsetattr(i32 0, i32 0, %termios* @terminal)
  ret void
}

; At a terminal: one key after a prompt, where Ctrl-C and Ctrl-D end the input.
define internal i64 @read_key() noinline {
  %keys = alloca %termios
  %looked = load i1, i1* @has_looked
  br i1 %looked, label %choose, label %look
look:
  store i1 true, i1* @has_looked
  %answer = call i32 @tcgetattr(i32 0, %termios* @terminal)
  %is_typed = icmp eq i32 %answer, 0
  %is_watched = load i1, i1* @is_terminal
  %both = and i1 %is_typed, %is_watched
  store i1 %both, i1* @has_prompt
  br i1 %both, label %switch_mode, label %choose
switch_mode:
  %mode = load %termios, %termios* @terminal
  %flags = extractvalue %termios %mode, 1
  %fewer = and i32 %flags, -12
  %changed = insertvalue %termios %mode, i32 %fewer, 1
  store %termios %changed, %termios* %keys
  call i32 @atexit(void ()* @restore_terminal)
  call i32 @tcsetattr(i32 0, i32 0, %termios* %keys)
  br label %choose
choose:
  %prompts = load i1, i1* @has_prompt
  br i1 %prompts, label %ask, label %plain
plain:
  %byte = call i64 @read_byte()
  ret i64 %byte
ask:
  call void @write_byte(i64 62)
  call void @write_byte(i64 62)
  call void @write_byte(i64 32)
  %key = call i64 @read_byte()
  %above_space = sub i64 %key, 33
  %is_visible = icmp ult i64 %above_space, 94
  br i1 %is_visible, label %echo, label %end
echo:
  call void @write_byte(i64 %key)
  br label %end
end:
  call void @write_byte(i64 10)
  %past_control_c = sub i64 %key, 3
  %leaves = icmp ult i64 %past_control_c, 2
  %result = select i1 %leaves, i64 -1, i64 %key
  ret i64 %result
}
