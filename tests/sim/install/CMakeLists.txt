# install_test(NAME) runs the script NAME with the source and build folders as its arguments.
function(install_test name)
  add_test(NAME install_${name}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${name} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(install_${name} PROPERTIES TIMEOUT 900)
endfunction()

install_test(manual)
if(TICKLAB_SANITIZE)
  message(STATUS "Sanitized programs are not installed: the ordinary build tests that")
else()
  install_test(elsewhere)
  install_test(package)
  set_tests_properties(install_elsewhere PROPERTIES COST 100) # the longest test starts first
endif()
