# This one reads its own debug information, whatever the build type.
ticklab_test(program_symbols SOURCES symbols_test.c LIBRARIES ticklab_program)
target_compile_options(test_program_symbols PRIVATE -g2 -O0)
ticklab_test(program_demangle SOURCES demangle_test.c LIBRARIES ticklab_program)
