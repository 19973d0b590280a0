pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
set(TICKLAB_TEST_CACHE ${PROJECT_BINARY_DIR}/test-cache CACHE PATH "XDG_CACHE_HOME for the tests")

# ticklab_test(NAME SOURCES files... [LIBRARIES targets...]) adds one CMocka program.
function(ticklab_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(test_${name} ${ARG_SOURCES})
  target_link_libraries(test_${name} PRIVATE ${ARG_LIBRARIES} ticklab_test_support)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES
    TIMEOUT 600 ENVIRONMENT "XDG_CACHE_HOME=${TICKLAB_TEST_CACHE}")
  if(name MATCHES "_sweep$|^timing_accuracy|^viewer_window")
    set_tests_properties(${name} PROPERTIES COST 50) # started last, it would leave a core idle
  endif()
endfunction()

file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(FILTER modules EXCLUDE REGEX "^CMakeLists|^sim/install/.+/") # that is a user's project
foreach(module IN LISTS modules)
  get_filename_component(folder ${module} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
