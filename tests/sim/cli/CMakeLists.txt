ticklab_test(cli_dev SOURCES dev_test.c)

foreach(name firmware run usage)
  ticklab_test(cli_${name} SOURCES ${name}_test.c)
  add_dependencies(test_cli_${name} ticklab)
endforeach()
target_compile_definitions(test_cli_usage PRIVATE "TICKLAB_VERSION=\"${PROJECT_VERSION}\"")
ticklab_test(cli_compare SOURCES compare_test.c ${PROJECT_SOURCE_DIR}/sim/cli/variation.c
             LIBRARIES ticklab_scenario)
add_dependencies(test_cli_compare ticklab)
