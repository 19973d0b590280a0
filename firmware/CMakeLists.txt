# Firmware for the EK-TM4C123GXL, built without ticklab:
#
#   cmake -S firmware -B build/board -DPROGRAM=/path/to/main.c -DKERNEL_SCHEDULER=priority
#   cmake --build build/board
#
# Another project may add this folder, with the toolchain file, and call add_firmware().
cmake_minimum_required(VERSION 3.18)
if(NOT CMAKE_TOOLCHAIN_FILE)
  set(CMAKE_TOOLCHAIN_FILE ${CMAKE_CURRENT_SOURCE_DIR}/arm-none-eabi.cmake)
endif()
project(firmware LANGUAGES C ASM)

set(PROGRAM "" CACHE STRING "The program's source files, as a list of absolute paths")
set(OPTIMIZE Og CACHE STRING "O0, Og, O1, O2 or Os")
option(KERNEL_DEBUG "Have the kernel check that its callers mask interrupts" OFF)

# sources.def gives the files, and the values of KERNEL_SCHEDULER, KERNEL_SEMAPHORE, KERNEL_SUSPEND,
# KERNEL_SLEEP and KERNEL_MUTEX.
get_filename_component(root .. ABSOLUTE)
set(kernel ${root}/kernel)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS sources.def)
file(STRINGS sources.def entries REGEX "^(VARIANTS|SOURCES)")
foreach(entry IN LISTS entries)
  string(REGEX MATCHALL "[^(), \"]+" words "${entry}")
  list(POP_FRONT words kind name)
  if(kind STREQUAL "VARIANTS")
    string(TOUPPER KERNEL_${name} setting)
    list(GET words 0 default)
    list(JOIN words ", " choices)
    string(REGEX REPLACE ", ([^,]*)$" " or \\1" choices "${choices}")
    set(${setting} ${default} CACHE STRING "${choices}")
    if(NOT ${setting} IN_LIST words)
      message(FATAL_ERROR "${setting} is \"${${setting}}\"; choose ${choices}")
    endif()
    list(APPEND variant_sources ${kernel}/variants/${name}_${${setting}}.c)
  elseif(NOT name STREQUAL "RUNTIME" AND NOT "HOST" IN_LIST words)
    list(GET words -1 path)
    set(files ${root}/${path})
    if(IS_DIRECTORY ${files})
      file(GLOB files CONFIGURE_DEPENDS ${files}/*.c ${files}/*.S)
    endif()
    if(name STREQUAL "KERNEL")
      list(APPEND kernel_sources ${files} ${variant_sources})
    elseif("ALWAYS" IN_LIST words)
      set_property(GLOBAL APPEND PROPERTY TICKLAB_STARTUP_SOURCES ${files})
    else()
      list(APPEND board_sources ${files})
    endif()
  endif()
endforeach()
if(KERNEL_SCHEDULER STREQUAL "cooperative" AND KERNEL_SEMAPHORE STREQUAL "spin")
  message(FATAL_ERROR "A spinning thread never gives the cooperative scheduler the CPU back; "
                      "choose another KERNEL_SEMAPHORE")
endif()

set(warnings -Wall -Wextra -Wconversion -Wshadow)

add_library(launchpad_kernel STATIC ${kernel_sources})
target_link_libraries(launchpad_kernel PUBLIC launchpad)
target_compile_options(launchpad_kernel PRIVATE ${warnings} $<$<BOOL:${KERNEL_DEBUG}>:-DOS_DEBUG>)

add_library(launchpad STATIC ${board_sources})
target_include_directories(launchpad PUBLIC ${kernel} bsp libc port)
target_compile_options(launchpad PUBLIC -${OPTIMIZE} -g PRIVATE ${warnings})
# Two functions with equal bodies keep a place each in the debug information.
target_compile_options(launchpad PUBLIC -fno-ipa-icf)
if(OPTIMIZE STREQUAL "Og")
  # Keeps `while (!flag);` reading its flag even if that is not volatile, as the course's code expects.
  # The second gives the same code as ticklab times.
  target_compile_options(launchpad PUBLIC -fno-tree-fre -fno-shrink-wrap -fno-ipa-pure-const)
endif()

# add_firmware(NAME sources...) builds NAME.elf, .bin, .hex and .map. Whatever the sources define
# wins over the library's definition of the same name.
function(add_firmware name)
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  get_property(startup GLOBAL PROPERTY TICKLAB_STARTUP_SOURCES)
  add_executable(${name} ${ARGN} ${startup})
  set_target_properties(${name} PROPERTIES SUFFIX .elf
                        LINK_DEPENDS "${here}/tm4c123.ld;${here}/handlers.ld")
  target_link_options(${name} PRIVATE -nostartfiles -T${here}/tm4c123.ld
                      LINKER:--gc-sections,-z,muldefs,--print-memory-usage,-Map=${name}.map)
  target_link_libraries(${name} PRIVATE -Wl,--start-group launchpad_kernel launchpad c m
                        -Wl,--end-group ${here}/handlers.ld)
  add_custom_command(TARGET ${name} POST_BUILD
                     COMMAND ${CMAKE_OBJCOPY} -O binary $<TARGET_FILE:${name}> ${name}.bin
                     COMMAND ${CMAKE_OBJCOPY} -O ihex $<TARGET_FILE:${name}> ${name}.hex VERBATIM)
endfunction()

if(PROGRAM)
  add_firmware(firmware ${PROGRAM})
endif()
