option(TICKLAB_FUZZ "Link the fuzz targets with libFuzzer; tests/fuzz/run sets it" OFF)

# fuzz_target(NAME LIBRARIES seeds...) builds NAME.c, and lists its seeds for tests/fuzz/run.
function(fuzz_target name libraries)
  file(GLOB seeds CONFIGURE_DEPENDS seeds/${name}/*)
  list(APPEND seeds ${ARGN})
  add_executable(fuzz_${name} ${name}.c)
  target_link_libraries(fuzz_${name} PRIVATE ${libraries} ticklab_support)
  if(TICKLAB_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    list(JOIN seeds "," seeds)
    file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/${name}.seeds "${seeds}")
  else()
    target_sources(fuzz_${name} PRIVATE replay.c)
    add_test(NAME fuzz_${name} COMMAND fuzz_${name} ${seeds})
  endif()
endfunction()

add_custom_command(OUTPUT seed.elf DEPENDS image_seed.c image_seed.ld VERBATIM
  COMMAND arm-none-eabi-gcc -mcpu=cortex-m4 -Og -g -nostdlib -Wl,-n -o seed.elf
          -T ${CMAKE_CURRENT_SOURCE_DIR}/image_seed.ld ${CMAKE_CURRENT_SOURCE_DIR}/image_seed.c)
add_custom_target(fuzz_image_seed DEPENDS seed.elf)

file(GLOB scenarios CONFIGURE_DEPENDS ../../scenarios/*.json ../formats/*/*.json)
file(GLOB traces CONFIGURE_DEPENDS ../formats/*/*.vcd)
fuzz_target(scenario ticklab_scenario ${scenarios})
fuzz_target(vcd ticklab_trace ${traces})
fuzz_target(hex ticklab_build)
fuzz_target(project ticklab_project)
fuzz_target(assembly ticklab_project)
fuzz_target(image "ticklab_firmware;ticklab_program" ${CMAKE_CURRENT_BINARY_DIR}/seed.elf)
add_dependencies(fuzz_image fuzz_image_seed)

# Compiled code has the pairs and lists of instructions for which the core has short cuts.
add_custom_command(OUTPUT code.bin DEPENDS ../bench/jobs/mixed.c VERBATIM
  COMMAND arm-none-eabi-gcc -mcpu=cortex-m4 -Og -nostdlib -Wl,-e0,-Ttext=0,-Tdata=0x20000000
          -Wl,--defsym=snprintf=1 -o code.elf ${CMAKE_CURRENT_SOURCE_DIR}/../bench/jobs/mixed.c -lgcc
  COMMAND arm-none-eabi-objcopy -O binary -j .text code.elf code.bin)
add_custom_target(fuzz_instructions_seed DEPENDS code.bin)
fuzz_target(instructions ticklab_firmware ${CMAKE_CURRENT_BINARY_DIR}/code.bin)
add_dependencies(fuzz_instructions fuzz_instructions_seed)
fuzz_target(gdb "ticklab_run;ticklab_scenario")
target_compile_definitions(fuzz_gdb PRIVATE "SEED_IMAGE=\"${CMAKE_CURRENT_BINARY_DIR}/seed.elf\"")
add_dependencies(fuzz_gdb fuzz_image_seed)
# Clang links its sanitizer statically, so the native engine's stand-in for one function clashes.
target_link_options(fuzz_gdb PRIVATE LINKER:--allow-multiple-definition)
