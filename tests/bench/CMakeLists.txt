add_executable(bench bench.c measure.c table.c)
target_link_libraries(bench PRIVATE qemu_runner)
add_dependencies(bench ticklab bench_reverse)

set(frames_program "")
if(TARGET ticklab_viewer_raster)
  set(frames_program $<TARGET_FILE:bench_frames>)
  add_dependencies(bench bench_frames)
endif()
target_compile_definitions(bench PRIVATE BENCH_REVERSE_PROGRAM="$<TARGET_FILE:bench_reverse>"
  BENCH_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}" BENCH_FRAMES_PROGRAM="${frames_program}")
