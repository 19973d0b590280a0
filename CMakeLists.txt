cmake_minimum_required(VERSION 3.18)
project(ticklab VERSION 0.2.0 LANGUAGES C ASM
        DESCRIPTION "RTOS simulator with a cycle-accounted virtual TM4C123 LaunchPad")

include(CheckSymbolExists)
check_symbol_exists(__GLIBC__ features.h TICKLAB_HAS_GLIBC)
if(NOT (CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64"
        AND CMAKE_SIZEOF_VOID_P EQUAL 8 AND TICKLAB_HAS_GLIBC))
  message(FATAL_ERROR "ticklab needs Linux on x86-64 with glibc, and this is ${CMAKE_SYSTEM_NAME} "
    "on ${CMAKE_SYSTEM_PROCESSOR}. WSL 2, or an x86-64 virtual machine with Debian, will do.")
endif()
if(NOT CMAKE_C_COMPILER_ID MATCHES "^(GNU|Clang)$")
  message(FATAL_ERROR "ticklab is built with gcc or clang, not ${CMAKE_C_COMPILER_ID}.")
endif()

# As part of another project, ticklab brings no tests and imposes no settings.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(TICKLAB_TESTS "Build the tests, which need CMocka" ${is_top_level})
option(TICKLAB_UNICORN "Test the core against Unicorn, which only that test links" ON)
# A newer compiler's new warnings must not stop a user's build.
if(is_top_level AND CMAKE_C_COMPILER_ID STREQUAL "GNU" AND CMAKE_C_COMPILER_VERSION MATCHES "^12")
  set(is_checked_compiler ON)
endif()
option(TICKLAB_WERROR "Treat warnings as errors" ${is_checked_compiler})
set(TICKLAB_SANITIZE "" CACHE STRING "Sanitizers to build with, as in address,undefined")
if(is_top_level)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
  endif()
elseif(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS ON)
add_compile_definitions(_GNU_SOURCE)
include_directories(${PROJECT_SOURCE_DIR})
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes)
if(TICKLAB_WERROR)
  add_compile_options(-Werror)
endif()
if(TICKLAB_SANITIZE)
  # -O1 builds quickly. Instrumented code makes gcc warn of paths that do not exist.
  add_compile_options(-fsanitize=${TICKLAB_SANITIZE} -fno-sanitize-recover=all -O1 -g1 -w)
  add_link_options(-fsanitize=${TICKLAB_SANITIZE})
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
pkg_check_modules(CAPSTONE REQUIRED IMPORTED_TARGET capstone)
pkg_check_modules(LIBDW REQUIRED IMPORTED_TARGET libdw libelf)

# ticklab_library(NAME [FOLDER]... [EXCEPT FILE...]) is made of all the sources in the folders, by
# default in the present one. So a new file needs no entry anywhere.
function(ticklab_library name)
  cmake_parse_arguments(ARG "" "" EXCEPT ${ARGN})
  set(patterns *.[cS])
  if(ARG_UNPARSED_ARGUMENTS)
    list(TRANSFORM ARG_UNPARSED_ARGUMENTS APPEND /*.[cS] OUTPUT_VARIABLE patterns)
  endif()
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  list(REMOVE_ITEM sources "" ${ARG_EXCEPT})
  add_library(${name} STATIC ${sources})
endfunction()

# From the bottom up; .ci/layers holds the includes to this order.
foreach(folder hw_model hw_model/engines/firmware hw_model/engines/native
        sim/support sim/input/scenario sim/input/project sim/program sim/build sim/output/trace
        sim/analysis/observer sim/analysis/findings sim/output/report sim/run sim/explore
        viewer sim/grading sim/cli)
  add_subdirectory(${folder})
endforeach()
# These run millions of short functions a second. One that straddles two lines of the host's cache
# is slower, and a vector load of fields that were just stored one by one stalls.
foreach(library board firmware native observer)
  target_compile_options(ticklab_${library} PRIVATE -falign-functions=64 -fno-tree-slp-vectorize)
  if(NOT TICKLAB_SANITIZE)
    target_compile_options(ticklab_${library} PRIVATE $<$<CONFIG:RelWithDebInfo>:-O3>)
  endif()
endforeach()
if(TARGET ticklab_viewer_module)
  add_dependencies(ticklab ticklab_viewer_module)
endif()
add_subdirectory(sim/install)

if(TICKLAB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
