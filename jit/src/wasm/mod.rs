//! The back end for a WebAssembly host: each region becomes a module with one function.
//!
//! The module imports the memory and the table of functions of the runtime's own, as `env.memory` and
//! `env.table`, and exports `run`. The host puts that into the table, where it is an ordinary function
//! pointer. The host's compiler allocates the registers.

mod arithmetic;
mod control;
mod instructions;
mod locals;
mod structure;

use esojit_ir::ssa::{Flow, Function};
use wasm_encoder::{
    BranchHint, BranchHints, CodeSection, Encode, EntityType, ExportKind, ExportSection,
    FunctionSection, ImportSection, InstructionSink, MemoryType, Module, RefType, TableType,
    TypeSection, ValType,
};

use crate::code::Code;
use crate::error::Error;
use crate::exit::Exits;
use locals::Locals;
use structure::Structure;

#[link(wasm_import_module = "esojit")]
unsafe extern "C" {
    /// Instantiates a module, and returns the index in the table of its `run`, or else 0.
    fn install(bytes: *const u8, length: usize) -> usize;
    /// Frees that place in the table.
    fn release(index: usize);
}

/// The types of the functions that a region is or calls, by their indices in its module.
#[derive(Clone, Copy)]
enum Signature {
    Region,
    Scan,
    Pour,
    Divide,
    Routine,
    Overflows,
}

const SIGNATURES: [(&[ValType], &[ValType]); 6] = {
    use ValType::{I32, I64};
    [
        (&[I32], &[I32]),
        (&[I32, I32, I64, I32], &[I32]),
        (&[I32, I32, I32], &[]),
        (&[I64, I64, I64], &[I64]),
        (&[I32, I32], &[I64]),
        (&[I64, I64], &[I32]),
    ]
};

/// The first locals, of which three have 32 bits. The arena is the parameter.
const ARENA: u32 = 0;
/// The number of the block that control is on its way to, if it enters a loop from the side, and else 0.
const GOAL: u32 = 1;
const POINTER: u32 = 2;
const FUEL: u32 = 3;
/// These last for one instruction, as does the pointer.
const SCRATCH: [u32; 2] = [4, 5];
const FIRST_VALUE: u32 = 6;

struct Compiler<'a> {
    function: &'a Function,
    exits: &'a Exits,
    structure: &'a Structure,
    locals: &'a Locals,
    code: Vec<u8>,
    /// How many constructs are open.
    depth: u32,
    /// Where the tests that seldom hold lie in the code.
    unlikely: Vec<usize>,
}

impl Compiler<'_> {
    fn asm(&mut self) -> InstructionSink<'_> {
        InstructionSink::new(&mut self.code)
    }
}

/// A place in the table.
struct Installed(usize);

impl Drop for Installed {
    fn drop(&mut self) {
        // SAFETY: the function is called only through `Code::run`, which borrows the `Code` that owns this.
        unsafe { release(self.0) }
    }
}

fn module(function: &Function, exits: &Exits) -> Vec<u8> {
    let structure = Structure::new(function, &Flow::new(function));
    let locals = Locals::new(function, &structure);
    let mut code = Vec::new();
    let groups = [
        (FUEL - GOAL, ValType::I32),
        (FIRST_VALUE - FUEL + locals.count, ValType::I64),
    ];
    groups.len().encode(&mut code);
    for (count, kind) in groups {
        count.encode(&mut code);
        kind.encode(&mut code);
    }
    let mut compiler = Compiler {
        function,
        exits,
        structure: &structure,
        locals: &locals,
        code,
        depth: 0,
        unlikely: Vec::new(),
    };
    compiler.body();

    let mut types = TypeSection::new();
    for (parameters, results) in SIGNATURES {
        types
            .ty()
            .function(parameters.iter().copied(), results.iter().copied());
    }
    let memory = MemoryType {
        minimum: 0,
        maximum: None,
        memory64: false,
        shared: false,
        page_size_log2: None,
    };
    let table = TableType {
        element_type: RefType::FUNCREF,
        table64: false,
        minimum: 0,
        maximum: None,
        shared: false,
    };
    let mut hints = BranchHints::new();
    hints.function_hints(
        0,
        compiler.unlikely.iter().map(|&at| BranchHint {
            branch_func_offset: at as u32,
            branch_hint_value: 0,
        }),
    );
    let mut module = Module::new();
    module
        .section(&types)
        .section(
            ImportSection::new()
                .import("env", "memory", EntityType::Memory(memory))
                .import("env", "table", EntityType::Table(table)),
        )
        .section(FunctionSection::new().function(Signature::Region as u32))
        .section(ExportSection::new().export("run", ExportKind::Func, 0))
        .section(&hints)
        .section(CodeSection::new().raw(&compiler.code));
    module.finish()
}

pub fn compile(function: &Function, exits: &Exits) -> Result<Code, Error> {
    let bytes = module(function, exits);
    // SAFETY: the host only reads the bytes.
    match unsafe { install(bytes.as_ptr(), bytes.len()) } {
        0 => Err(Error::new("the host has refused the module")),
        start => Ok(Code {
            _memory: Box::new(Installed(start)),
            start,
            length: bytes.len(),
            instructions_end: 0,
            marks: Vec::new(),
            clif: None,
        }),
    }
}
