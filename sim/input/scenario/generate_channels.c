/* FIFOs and mailboxes carry running numbers, so that the program itself notices an item that was
 * lost, repeated or overtaken, on the board too.
 *
 * Each producer counts for itself, in strides of a power of two, and puts its own number in the low
 * bits. An item that a full FIFO refuses is sent again, so only a loss that nobody counted leaves
 * a gap. All the arithmetic survives the wrap at 2^32. */
#include "sim/input/scenario/generate.h"

#include <stdlib.h>

static const char check_helper[] =
    "/* What several consumers have seen of one producer's items. */\n"
    "struct seen {\n"
    "    uint32_t newest; /* the highest number so far */\n"
    "    uint32_t due;    /* what that would be if all had come in order */\n"
    "    uint32_t drift;  /* the sum of the differences */\n"
    "};\n"
    "\n"
    "/* Each other consumer may hold one item that it has yet to check. No more may be missing. "
    "*/\n"
    "static void check_item(struct seen *seen, uint32_t number, int32_t stride, int32_t "
    "consumers)\n"
    "{\n"
    "    long mask = StartCritical();\n"
    "    seen->due += (uint32_t)stride;\n"
    "    seen->drift += number - seen->due;\n"
    "    if ((int32_t)(number - seen->newest) > 0) {\n"
    "        seen->newest = number;\n"
    "    }\n"
    "    int32_t missing = (int32_t)(seen->newest - seen->due) / stride;\n"
    "    int repeated = missing < 0 || (missing == 0 && seen->drift != 0);\n"
    "    EndCritical(mask);\n"
    "    assert(!repeated && \"an item came twice\");\n"
    "    assert(missing < consumers && \"an item was lost uncounted, or overtaken\");\n"
    "}\n\n";

static unsigned stride_of(const struct model_entity *channel)
{
    unsigned stride = 1;
    while (stride < channel->producers.count) {
        stride *= 2;
    }
    return stride;
}

/* A mailbox that overwrites leaves gaps by design, and consumers could not tell them apart. */
static bool is_checked(const struct model_entity *channel)
{
    return channel->numbered_items && channel->producers.count > 0 &&
           (channel->consumers.count == 1 ||
            (channel->consumers.count > 1 && !channel->variant->overwrites));
}

static bool shares_check(const struct model_entity *channel)
{
    return is_checked(channel) && channel->consumers.count > 1;
}

static const char *local(const struct c_writer *writer, const char *word)
{
    return identifiers_local(writer->model, word);
}

/* The count that the producer's next item goes on from, as a C expression. */
static const char *open_put(struct c_writer *writer, const struct model_entity *channel)
{
    unsigned stride = stride_of(channel);
    const char *producer = local(writer, "producer");
    if (stride == 1) {
        write_line(writer, "static uint32_t %s;", channel->sent);
        write_gap(writer);
        write_line(writer, "/* The items are the numbers 1, 2, 3... */");
        write_line(writer, "static void %s(void)", channel->put_function);
        return channel->sent;
    }
    write_line(writer, "static uint32_t %s[%u];", channel->sent, channel->producers.count);
    write_gap(writer);
    write_line(writer, "/* Each producer counts in steps of %u, and adds its own number. */",
               stride);
    write_line(writer, "static void %s(uint32_t %s)", channel->put_function, producer);
    return json_keep(writer->model->json, string_format("%s[%s]", channel->sent, producer));
}

static void write_put(struct c_writer *writer, const struct model_entity *channel)
{
    unsigned stride = stride_of(channel);
    const char *sent = open_put(writer, channel);
    char *call =
        string_format("%s(&%s, %s + %u%s%s)", channel->variant->give, channel->symbol, sent, stride,
                      stride > 1 ? " + " : "", stride > 1 ? local(writer, "producer") : "");
    write_line(writer, "{");
    if (channel->kind == SCENARIO_FIFO) {
        write_line(writer, "if (%s == 0) {", call);
        write_line(writer, "%s += %u;", sent, stride);
        write_line(writer, "}");
    } else {
        write_line(writer, "%s;", call);
        write_line(writer, "%s += %u;", sent, stride);
    }
    write_line(writer, "}");
    write_gap(writer);
    free(call);
}

static void write_check(struct c_writer *writer, const struct model_entity *channel,
                        const char *item)
{
    unsigned stride = stride_of(channel);
    const char *seen = channel->seen;
    const char *number = item;
    const char *advance = local(writer, "advance");
    if (stride > 1) {
        const char *producer = local(writer, "producer");
        number = local(writer, "number");
        seen = json_keep(writer->model->json, string_format("%s[%s]", seen, producer));
        write_line(writer, "uint32_t %s = %s %% %u;", producer, item, stride);
        write_line(writer, "uint32_t %s = %s - %s;", number, item, producer);
    }
    if (shares_check(channel)) {
        write_line(writer, "check_item(&%s, %s, %u, %u);", seen, number, stride,
                   channel->consumers.count);
        return;
    }
    write_line(writer, "int32_t %s = (int32_t)(%s - %s);", advance, number, seen);
    write_line(writer, "assert(%s > 0 && \"%s: an item came twice, or late\");", advance,
               channel->name);
    if (!channel->variant->overwrites) {
        write_line(writer, "assert(%s == %u && \"%s: an item was lost uncounted, or overtaken\");",
                   advance, stride, channel->name);
    }
    write_line(writer, "%s = %s;", seen, number);
}

static void write_take(struct c_writer *writer, const struct model_entity *channel,
                       const char *item)
{
    const struct model_variant *variant = channel->variant;
    if (variant->take_polls) {
        write_line(writer, "uint32_t %s;", item);
        write_line(writer, "if (%s(&%s, &%s) != 0) {", variant->take, channel->symbol, item);
        write_line(writer, "return 0; /* empty */");
        write_line(writer, "}");
    } else if (is_checked(channel) || channel->into) {
        write_line(writer, "uint32_t %s = %s(&%s);", item, variant->take, channel->symbol);
    } else {
        write_line(writer, "%s(&%s);", variant->take, channel->symbol);
    }
}

static void write_get(struct c_writer *writer, const struct model_entity *channel)
{
    bool polls = channel->variant->take_polls;
    const char *item = local(writer, "item");
    const char *type = shares_check(channel) ? "struct seen" : "uint32_t";
    if (is_checked(channel) && stride_of(channel) == 1) {
        write_line(writer, "static %s %s;", type, channel->seen);
    } else if (is_checked(channel)) {
        write_line(writer, "static %s %s[%u];", type, channel->seen, stride_of(channel));
    }
    write_gap(writer);
    write_line(writer, "static %s %s(void)", polls ? "int" : "void", channel->get_function);
    write_line(writer, "{");
    write_take(writer, channel, item);
    if (is_checked(channel)) {
        write_check(writer, channel, item);
    }
    if (channel->into) {
        write_line(writer, "%s = %s;", channel->into->symbol, item);
    }
    if (polls) {
        write_line(writer, "return 1;");
    }
    write_line(writer, "}");
    write_gap(writer);
}

void generate_channels(struct c_writer *writer)
{
    const struct model *model = writer->model;
    bool has_helper = false;
    for (size_t i = 0; i < model->entities.count; i++) {
        const struct model_entity *channel = model->entities.items[i];
        if (shares_check(channel) && !has_helper) {
            write_text(writer, check_helper);
            has_helper = true;
        }
        writer->source = channel->source;
        if (channel->producers.count > 0) {
            write_put(writer, channel);
        }
        if (channel->consumers.count > 0) {
            write_get(writer, channel);
        }
        writer->source = NULL;
    }
}
