# A user's project. It fetches ticklab from TICKLAB_URL, or else finds an installed one.
cmake_minimum_required(VERSION 3.18)
project(counter LANGUAGES C)

if(TICKLAB_URL)
  include(FetchContent)
  FetchContent_Declare(ticklab GIT_REPOSITORY ${TICKLAB_URL} GIT_TAG main)
  FetchContent_MakeAvailable(ticklab)
else()
  find_package(ticklab 0.1 REQUIRED)
endif()

enable_testing()
ticklab_add_test(counts scenario.json)
ticklab_add_test(counts_too_briefly scenario.json --duration 2ms)
ticklab_add_test(has_no_race scenario.json EXPLORE --schedules 20)
ticklab_add_firmware(board scenario.json)
