#include "viewer/svg.h"

#include <math.h>

#include "sim/support/output.h"

struct svg {
    struct canvas canvas;
    FILE *stream;
};

static void write_escaped(FILE *stream, const char *text)
{
    for (; *text; text++) {
        const char *entity = *text == '<'   ? "&lt;"
                             : *text == '>' ? "&gt;"
                             : *text == '&' ? "&amp;"
                                            : NULL;
        (void)(entity ? fputs(entity, stream) : fputc(*text, stream));
    }
}

static void fill(struct canvas *canvas, int x, int y, int width, int height, colour paint)
{
    FILE *stream = ((struct svg *)canvas)->stream;
    (void)fprintf(stream, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"#%06x\"", x, y,
                  width, height, paint & 0xFFFFFF);
    if (paint >> 24) {
        (void)fprintf(stream, " fill-opacity=\"%.2f\"", 1 - (paint >> 24) / 255.0);
    }
    (void)fputs("/>\n", stream);
}

static void text(struct canvas *canvas, int x, int baseline, struct pen pen, const char *string)
{
    static const char *const anchors[] = {
        [ALIGN_LEFT] = "start", [ALIGN_CENTRE] = "middle", [ALIGN_RIGHT] = "end"};
    FILE *stream = ((struct svg *)canvas)->stream;
    struct font_face face = canvas_font_face(pen.font);
    (void)fprintf(
        stream, "<text x=\"%d\" y=\"%d\" font-size=\"%ld\" text-anchor=\"%s\" fill=\"#%06x\"%s%s>",
        x, baseline, lround(face.size * canvas->scale), anchors[pen.align], pen.ink,
        face.bold ? " font-weight=\"bold\"" : "",
        face.fixed_width ? " font-family=\"DejaVu Sans Mono, monospace\"" : "");
    write_escaped(stream, string);
    (void)fputs("</text>\n", stream);
}

static void line(struct canvas *canvas, struct point from, struct point to, double thickness,
                 colour ink)
{
    (void)fprintf(((struct svg *)canvas)->stream,
                  "<line x1=\"%.1f\" y1=\"%.1f\" x2=\"%.1f\" y2=\"%.1f\" stroke=\"#%06x\" "
                  "stroke-width=\"%.1f\" shape-rendering=\"auto\"/>\n",
                  from.x, from.y, to.x, to.y, ink & 0xFFFFFF, thickness);
}

bool svg_save(const struct drawing *drawing, const struct canvas *like, const char *path,
              struct error *error)
{
    struct output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    struct svg svg = {*like, output.stream};
    svg.canvas.fill = fill;
    svg.canvas.text = text;
    svg.canvas.line = line;
    (void)fprintf(svg.stream,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
                  "viewBox=\"0 0 %.0f %.0f\" font-family=\"DejaVu Sans, Verdana, sans-serif\" "
                  "shape-rendering=\"crispEdges\" xml:space=\"preserve\">\n<title>",
                  drawing->width, drawing->height, drawing->width * like->scale,
                  drawing->height * like->scale);
    write_escaped(svg.stream, drawing->title);
    (void)fputs("</title>\n", svg.stream);
    drawing->draw(drawing, &svg.canvas);
    (void)fputs("</svg>\n", svg.stream);
    return output_commit(&output, error);
}
