/* The input is an Intel HEX file. */
#include "hw_model/armv7m/image.h"
#include "sim/build/given_image.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint8_t flash[ARM_FLASH_SIZE];
    struct error error = {""};
    char *text = string_copy_n((const char *)data, size);
    size_t end = given_image_read_hex("a.hex", text, flash, &error);
    require(end <= ARM_FLASH_SIZE, "the records lie in flash");
    require(end > 0 || error.message[0] != '\0', "an error has a message");
    free(text);
    return 0;
}
