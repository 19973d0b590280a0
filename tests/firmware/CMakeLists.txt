ticklab_test(firmware_image SOURCES image_test.c)
add_dependencies(test_firmware_image ticklab)
