add_library(ticklab_symbols STATIC line_table.c lines.c places.c symbols.c types.c)
target_link_libraries(ticklab_symbols PUBLIC ticklab_support PRIVATE PkgConfig::LIBDW)
