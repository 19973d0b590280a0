#include "tests/viewer/picture.h"

#include <libxml/parser.h>
#include <png.h>

#include "tests/support/test.h"

static int attribute(xmlNode *node, const char *name)
{
    char *text = (char *)xmlGetProp(node, (const xmlChar *)name);
    assert_non_null(text);
    long number = *text == '#' ? strtol(text + 1, NULL, 16) : strtol(text, NULL, 10);
    xmlFree(text);
    return (int)number;
}

static void read_element(struct picture *picture, xmlNode *node)
{
    assert_null(xmlFirstElementChild(node));
    if (xmlStrEqual(node->name, (const xmlChar *)"rect")) {
        *ARRAY_PUSH(&picture->patches) =
            (struct patch){attribute(node, "x"), attribute(node, "y"), attribute(node, "width"),
                           attribute(node, "height"), (uint32_t)attribute(node, "fill")};
    } else if (xmlStrEqual(node->name, (const xmlChar *)"text")) {
        char *text = (char *)xmlNodeGetContent(node);
        *ARRAY_PUSH(&picture->labels) =
            (struct label){string_copy(text), attribute(node, "x"), attribute(node, "y")};
        text_printf(&picture->words, "%s|", text);
        xmlFree(text);
    } else if (!xmlStrEqual(node->name, (const xmlChar *)"line")) { /* of an arrow or a chart */
        assert_string_equal(node->name, "title");
    }
}

void picture_read_svg(struct picture *picture, const char *path)
{
    picture_free(picture);
    text_append(&picture->words, "|");
    xmlDoc *document = xmlReadFile(path, NULL, XML_PARSE_NONET);
    assert_non_null(document);
    for (xmlNode *node = xmlFirstElementChild(xmlDocGetRootElement(document)); node;
         node = xmlNextElementSibling(node)) {
        read_element(picture, node);
    }
    xmlFreeDoc(document);
    assert_true(picture->patches.count > 0);
    picture->width = picture->patches.items[0].width; /* the paper */
    picture->height = picture->patches.items[0].height;
}

void picture_free(struct picture *picture)
{
    for (size_t i = 0; i < picture->labels.count; i++) {
        free(picture->labels.items[i].text);
    }
    free(picture->labels.items);
    free(picture->patches.items);
    text_free(&picture->words);
    *picture = (struct picture){0};
}

const struct label *picture_label(const struct picture *picture, const char *text)
{
    for (size_t i = 0; i < picture->labels.count; i++) {
        if (strcmp(picture->labels.items[i].text, text) == 0) {
            return &picture->labels.items[i];
        }
    }
    fail_msg("no \"%s\" in %s", text, text_string(&picture->words));
    abort();
}

struct image picture_read_png(const char *path)
{
    png_image png = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&png, path));
    png.format = PNG_FORMAT_BGRA;
    struct image image = image_create((int)png.width, (int)png.height);
    assert_true(png_image_finish_read(&png, NULL, image.pixels, 0, NULL));
    for (int i = 0; i < image.width * image.height; i++) {
        image.pixels[i] &= 0xFFFFFF;
    }
    return image;
}
