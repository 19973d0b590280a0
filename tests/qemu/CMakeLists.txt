add_library(qemu_runner STATIC qemu.c)
target_link_libraries(qemu_runner PUBLIC ticklab_test_support)
target_compile_definitions(qemu_runner PUBLIC QEMU_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")

ticklab_test(qemu SOURCES witness_test.c LIBRARIES qemu_runner)
ticklab_test(qemu_foreign SOURCES foreign_test.c LIBRARIES qemu_runner)
