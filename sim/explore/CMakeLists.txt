ticklab_library(ticklab_explore)
target_link_libraries(ticklab_explore PUBLIC ticklab_run ticklab_report)

# Otherwise each forked run would look up the same library functions again.
target_link_options(ticklab_explore INTERFACE LINKER:-z,now)
