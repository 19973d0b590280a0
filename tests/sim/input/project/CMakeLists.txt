add_library(project_fixture STATIC fixture.c)
target_link_libraries(project_fixture PUBLIC ticklab_test_support)

ticklab_test(project_project SOURCES project_test.c describe.c LIBRARIES project_fixture ticklab_project)
ticklab_test(project_discovery SOURCES discovery_test.c describe.c
             LIBRARIES project_fixture ticklab_project)
ticklab_test(project_switch SOURCES switch_test.c LIBRARIES project_fixture ticklab_project)
ticklab_test(project_lab SOURCES lab_test.c LIBRARIES project_fixture)
ticklab_test(project_kernels SOURCES kernels_test.c LIBRARIES project_fixture)
ticklab_test(project_dialect SOURCES dialect_test.c LIBRARIES project_fixture)
ticklab_test(project_drivers SOURCES drivers_test.c LIBRARIES project_fixture ticklab_run
             ticklab_scenario)
ticklab_test(project_assembly SOURCES assembly_test.c LIBRARIES project_fixture)
ticklab_test(project_toolchains SOURCES toolchains_test.c LIBRARIES project_fixture)
ticklab_test(project_shapes SOURCES shapes_test.c LIBRARIES project_fixture)
ticklab_test(project_libraries SOURCES libraries_test.c LIBRARIES project_fixture)
