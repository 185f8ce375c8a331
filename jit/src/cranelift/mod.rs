//! The Cranelift tier. Each region gets a module of its own, since a module frees only as a whole.

#[cfg(all(target_os = "macos", target_arch = "aarch64"))]
mod apple;
#[cfg(any(test, all(target_os = "macos", target_arch = "aarch64")))]
mod gaps;
mod translate;

use cranelift_codegen::ir::{AbiParam, types};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::Module as _;
use esojit_ir::ssa::Function;

use crate::code::Code;
use crate::error::Error;
use crate::exit::Exits;

const FLAGS: [(&str, &str); 5] = [
    // Our own passes have done what this would. It also copies sums into each block that uses them,
    // which made loops slower.
    ("opt_level", "none"),
    (
        "enable_verifier",
        if cfg!(debug_assertions) {
            "true"
        } else {
            "false"
        },
    ),
    ("enable_probestack", "true"),
    ("probestack_strategy", "inline"),
    ("unwind_info", "false"),
];

/// A [`JITModule`] that frees its memory when dropped, which it does not do itself.
struct Module(Option<Box<JITModule>>);

impl Drop for Module {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: the module's only function is called through `Code::run`, which borrows the
            // `Code` that owns the module. So it is not running, and cannot be called again.
            unsafe { module.free_memory() }
        }
    }
}

pub fn compile(region: &Function, exits: &Exits, listed: bool) -> Result<Code, Error> {
    let mut flags = settings::builder();
    for (name, value) in FLAGS {
        flags.set(name, value).map_err(Error::new)?;
    }
    let isa = cranelift_native::builder()
        .map_err(Error::new)?
        .finish(settings::Flags::new(flags))
        .map_err(Error::new)?;
    if isa.pointer_type() != types::I64 {
        return Err(Error::new("native code needs a 64-bit processor"));
    }
    #[allow(unused_mut, reason = "only one system needs memory of its own")]
    let mut builder = JITBuilder::with_isa(isa, cranelift_module::default_libcall_names());
    #[cfg(all(target_os = "macos", target_arch = "aarch64"))]
    builder.memory_provider(Box::new(apple::Memory::default()));
    let mut owner = Module(None);
    let module = owner.0.insert(Box::new(JITModule::new(builder)));

    let mut context = module.make_context();
    context
        .func
        .signature
        .params
        .push(AbiParam::new(types::I64));
    context
        .func
        .signature
        .returns
        .push(AbiParam::new(types::I32));
    let mut scratch = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    translate::region(&mut builder, region, exits, listed);
    builder.finalize(module.target_config());
    let clif = listed.then(|| context.func.to_string());

    let id = module
        .declare_anonymous_function(&context.func.signature)
        .map_err(Error::new)?;
    module
        .define_function(id, &mut context)
        .map_err(Error::new)?;
    module.finalize_definitions().map_err(Error::new)?;
    let compiled = &context
        .compiled_code()
        .ok_or_else(|| Error::new("Cranelift left no code"))?
        .buffer;
    let spans = compiled.get_srclocs_sorted().iter();
    let mut marks: Vec<_> = spans
        .filter_map(|span| {
            Some((
                span.start as usize,
                region.blocks.get(span.loc.bits() as usize)?.label,
            ))
        })
        .collect();
    marks.dedup_by_key(|mark| mark.1);
    let start = module.get_finalized_function(id).expose_provenance();
    let length = compiled.data().len();
    Ok(Code {
        _memory: Box::new(owner),
        start,
        length,
        instructions_end: length,
        marks,
        clif,
    })
}
