# The .deb. dpkg-shlibdeps finds the libraries; the tools that ticklab starts are listed here.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ticklab project")
set(CPACK_PACKAGE_DESCRIPTION
"ticklab runs a small Cortex-M RTOS, and the programs written for it, on a
virtual TM4C123 LaunchPad. It accounts for every cycle, repeats every run
exactly, and builds the same sources for the real board.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc, binutils, libc6-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc-arm-none-eabi, libnewlib-arm-none-eabi, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openocd | lm4flash, gdb, bash-completion")

include(CPack)
