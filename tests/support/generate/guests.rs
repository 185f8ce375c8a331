//! Programs for the two machines that `benches/programs/` has in Hugo.

pub const STACK_MACHINE: &str = include_str!("../../../benches/programs/stack.hugo");
pub const CALL_MACHINE: &str = include_str!("../../../benches/programs/calls.hugo");

/// Numbers for `text`, which is made of `operations`, numbers, and `labels:`.
fn assemble(operations: &str, text: &str) -> String {
    let mut names: Vec<_> = operations.split(' ').zip(0..).collect();
    let mut words = Vec::new();
    for word in text.split_whitespace() {
        match word.strip_suffix(':') {
            Some(label) => names.push((label, words.len())),
            None => words.push(word),
        }
    }
    let number = |word: &str| {
        let named = names.iter().find(|name| name.0 == word);
        named.map_or(word.into(), |name| name.1.to_string())
    };
    words.into_iter().map(number).collect::<Vec<_>>().join(" ") + "\n"
}

pub fn for_stack_machine(text: &str) -> String {
    assemble(
        "halt push load store add sub dup get set jump unless_zero put",
        text,
    )
}

pub fn for_call_machine(text: &str) -> String {
    assemble("halt set add sub if_equal call return put", text)
}

/// Counts the partitions of the numbers below `end`, and prints the low byte of each.
pub fn partitions(end: u32) -> String {
    for_stack_machine(&format!(
        "push 1 push 10 store  push 1 set 0
         part: get 0 set 1
         sum:  get 1 push 10 add load  get 1 get 0 sub push 10 add load  add  get 1 push 10 add store
               get 1 push 1 add dup set 1  push {end} sub unless_zero sum
               get 0 push 1 add dup set 0  push {end} sub unless_zero part
         show: get 2 push 10 add load put
               get 2 push 1 add dup set 2  push {end} sub unless_zero show
               halt"
    ))
}

/// Prints the low byte of each binomial coefficient of a `row`, found by recursion.
pub fn binomials(row: u32) -> String {
    for_call_machine(&format!(
        "        set 0 {row} 0  set 1 0 0  set 2 0 0  set 3 1 0
         next:   add 6 0 2  add 7 1 2  call choose 6 0  put 6 0 0
                 if_equal end 0 1  add 1 1 3  if_equal next 0 0
         end:    halt 0 0 0
         choose: set 2 0 0  if_equal one 1 2  if_equal one 0 1
                 set 3 1 0  sub 6 0 3  sub 7 1 3  call choose 6 0
                 sub 9 0 3  add 10 1 2  call choose 9 0
                 add 0 6 9  return 0 0 0
         one:    set 0 1 0  return 0 0 0"
    ))
}
