ticklab_library(ticklab_trace)
target_link_libraries(ticklab_trace PUBLIC ticklab_support PRIVATE PkgConfig::CJSON m)
