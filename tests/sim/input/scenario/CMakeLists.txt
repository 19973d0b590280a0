add_library(scenario_loading STATIC loading.c)
target_link_libraries(scenario_loading PUBLIC ticklab_scenario ticklab_test_support)

foreach(part text reading targets generating running schema)
  ticklab_test(scenario_${part} SOURCES ${part}_test.c LIBRARIES scenario_loading)
endforeach()
