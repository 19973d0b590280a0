find_package(PNG REQUIRED)

add_library(ticklab_viewer STATIC image.c lcd.c viewer.c)
target_link_libraries(ticklab_viewer PUBLIC ticklab_trace PRIVATE PNG::PNG ${CMAKE_DL_LIBS})

add_library(ticklab_viewer_layout STATIC
  arrangement.c
  canvas.c
  chart.c
  console.c
  control.c
  cursors.c
  dialogs.c
  explain.c
  heading.c
  hover.c
  instants.c
  layout.c
  legend.c
  live.c
  notes.c
  opening.c
  overview.c
  panel.c
  rows.c
  ruler.c
  screens.c
  states.c
  svg.c
  columns.c
  theme.c
  units.c
  view.c
  waves.c)
target_link_libraries(ticklab_viewer_layout PUBLIC ticklab_viewer m)

option(TICKLAB_VIEWER "Build the window and the pictures, if SDL2 is there" ON)
if(NOT TICKLAB_VIEWER)
  return()
endif()
pkg_check_modules(SDL IMPORTED_TARGET GLOBAL sdl2>=2.0.18 SDL2_ttf fontconfig x11)
if(NOT SDL_FOUND)
  message(WARNING "SDL2, SDL2_ttf, fontconfig or Xlib is missing: building without the viewer")
  return()
endif()

add_library(ticklab_viewer_raster STATIC fonts.c raster.c)
target_link_libraries(ticklab_viewer_raster PUBLIC ticklab_viewer_layout PkgConfig::SDL)

add_library(ticklab_viewer_module MODULE display.c module.c rerun.c live_keys.c window.c)
target_link_libraries(ticklab_viewer_module PRIVATE ticklab_viewer_raster)
target_link_options(ticklab_viewer_module PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(ticklab_viewer_module PROPERTIES
  PREFIX "" OUTPUT_NAME ticklab-viewer LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_target_properties(
  ticklab_support ticklab_trace ticklab_viewer ticklab_viewer_layout ticklab_viewer_raster
  PROPERTIES POSITION_INDEPENDENT_CODE ON)
