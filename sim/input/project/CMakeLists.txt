pkg_check_modules(LIBXML2 REQUIRED IMPORTED_TARGET libxml-2.0)

ticklab_library(ticklab_project)
target_link_libraries(ticklab_project PUBLIC ticklab_scenario ticklab_support
                      PRIVATE PkgConfig::CJSON PkgConfig::LIBXML2)
