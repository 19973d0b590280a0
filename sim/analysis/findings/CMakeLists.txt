ticklab_library(ticklab_findings . ../races)
target_link_libraries(ticklab_findings PUBLIC ticklab_observer PRIVATE ticklab_arm)
