# This one reads its own debug information, whatever the build type.
ticklab_test(program_symbols SOURCES symbols_test.c LIBRARIES ticklab_program)
target_compile_options(test_program_symbols PRIVATE -g2 -O0)
