ticklab_library(ticklab_scenario)
target_link_libraries(ticklab_scenario PUBLIC ticklab_support PkgConfig::CJSON m)
