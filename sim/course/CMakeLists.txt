pkg_check_modules(LIBXML2 REQUIRED IMPORTED_TARGET libxml-2.0)

add_library(ticklab_course STATIC
            armasm.c complaints.c constants.c dialect.c entry.c files.c gnu_syntax.c includes.c
            inline_assembly.c manifest.c numbering.c outline.c port.c project.c register_bits.c
            registers.c routine.c source.c spares.c stock.c tokens.c trial.c trial_operands.c
            units.c uvision.c windows_path.c)
target_link_libraries(ticklab_course PUBLIC ticklab_scenario ticklab_support PRIVATE PkgConfig::LIBXML2)
