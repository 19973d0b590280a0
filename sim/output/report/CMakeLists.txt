ticklab_library(ticklab_report)
target_link_libraries(ticklab_report PUBLIC ticklab_findings PkgConfig::CJSON m)
