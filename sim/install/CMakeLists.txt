# How ticklab reaches other people: as an installed tree, a .deb, or a part of their CMake project.
add_executable(ticklab::ticklab ALIAS ticklab)
include(ticklab-functions.cmake)

option(TICKLAB_INSTALL "Install ticklab with cmake --install" ${is_top_level})
if(NOT TICKLAB_INSTALL)
  return()
endif()

# The program looks for ../share/ticklab beside itself, so these folders are not settings, and the
# tree can be moved. Inside, the data lies as it does in the repository.
set(root ${PROJECT_SOURCE_DIR})
install(TARGETS ticklab EXPORT ticklab RUNTIME DESTINATION bin)
if(TARGET ticklab_viewer_module)
  install(TARGETS ticklab_viewer_module LIBRARY DESTINATION lib/ticklab)
endif()
install(DIRECTORY ${root}/kernel ${root}/firmware ${root}/scenarios DESTINATION share/ticklab
        PATTERN ".*" EXCLUDE)
foreach(place engines/native native) # the second is where release 0.1 put the host port
  install(DIRECTORY ${root}/hw_model/engines/native/port DESTINATION share/ticklab/hw_model/${place}
          PATTERN ".*" EXCLUDE)
endforeach()
install(FILES ${root}/hw_model/devices/device.h DESTINATION share/ticklab/hw_model/devices)
install(FILES ${root}/docs/scenario.schema.json DESTINATION share/ticklab)

install(DIRECTORY ${root}/docs DESTINATION share/doc/ticklab)
install(FILES ${root}/README.md DESTINATION share/doc/ticklab OPTIONAL)
install(FILES ${root}/LICENSE DESTINATION share/doc/ticklab RENAME copyright)
install(FILES ${root}/firmware/60-ticklab-launchpad.rules DESTINATION lib/udev/rules.d)
install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME ticklab)
configure_file(ticklab.1.in ticklab.1 @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ticklab.1 DESTINATION share/man/man1)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(ticklab-config-version.cmake COMPATIBILITY SameMajorVersion
                                 ARCH_INDEPENDENT)
install(EXPORT ticklab NAMESPACE ticklab:: FILE ticklab-targets.cmake DESTINATION lib/cmake/ticklab)
install(FILES ticklab-config.cmake ticklab-functions.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/ticklab-config-version.cmake
        DESTINATION lib/cmake/ticklab)

if(is_top_level)
  include(package.cmake)
endif()
