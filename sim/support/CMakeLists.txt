ticklab_library(ticklab_support EXCEPT leak_sanitizer.c)
set_source_files_properties(resource.c PROPERTIES
  COMPILE_DEFINITIONS "TICKLAB_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")

if(TICKLAB_SANITIZE MATCHES address)
  target_sources(ticklab_support INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/leak_sanitizer.c)
endif()
