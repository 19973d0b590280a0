foreach(name bugs copies search verdicts command kernel_sweep)
  string(REPLACE _sweep "" file ${name})
  ticklab_test(explore_${name} SOURCES ${file}_test.c)
  add_dependencies(test_explore_${name} ticklab)
endforeach()
target_compile_definitions(test_explore_kernel_sweep
  PRIVATE "SYSTEMS_FOLDER=\"${CMAKE_CURRENT_SOURCE_DIR}/kernel\"")

add_test(NAME explore_teeth_sweep COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/teeth $<TARGET_FILE:ticklab>)
set_tests_properties(explore_teeth_sweep PROPERTIES
  TIMEOUT 600 COST 50 ENVIRONMENT "XDG_CACHE_HOME=${TICKLAB_TEST_CACHE}")

ticklab_test(explore_races SOURCES races_test.c)
add_dependencies(test_explore_races ticklab)
target_compile_definitions(test_explore_races PRIVATE
  "PROGRAMS_FOLDER=\"${CMAKE_CURRENT_SOURCE_DIR}/programs\"")
