//! Any bytes are refused as assembly and as bytecode, or load as a program that can be written and read again.

#![no_main]

use esojit::Language::{AheuiAssembly, AheuiBytecode};
use esojit::{Form, Program, internal};
use esojit_ir::{code, reach};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for language in [AheuiAssembly, AheuiBytecode] {
        let program = match Program::compile(language, bytes) {
            Ok(program) => program,
            Err(error) => {
                assert!(
                    !error
                        .details()
                        .contains(|c: char| c.is_control() && c != '\n')
                );
                continue;
            }
        };
        let front_end = internal::front_end(&program);
        for reached in reach::explore(front_end, true, 2000)
            .into_iter()
            .flat_map(|it| it.blocks)
        {
            assert_eq!(code::verify(&reached.block, &front_end.machine()), Ok(()));
        }
        for (form, language) in [
            (Form::Assembly, AheuiAssembly),
            (Form::Bytecode, AheuiBytecode),
        ] {
            let file = program.convert(form).unwrap();
            assert_eq!(
                Program::compile(language, &file)
                    .unwrap()
                    .convert(form)
                    .unwrap(),
                file
            );
        }
    }
});
