/* The input is what comes from gdb. The reader gets it as it is. The server gets each line of it as
 * a packet, since a fuzzer would seldom hit on a checksum, and serves a short run of a small image.
 */
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim/run/gdb/packet.h"
#include "sim/run/gdb/server.h"
#include "tests/fuzz/target.h"

static enum gdb_arrival read_all(struct gdb_reader *reader, const void *data, size_t size)
{
    enum gdb_arrival arrival = GDB_NOTHING_YET;
    for (size_t i = 0; i < size; i++) {
        arrival = gdb_reader_take(reader, ((const uint8_t *)data)[i]);
        require(arrival != GDB_PACKET || !reader->payload[reader->length], "a payload ends");
    }
    return arrival;
}

static void check_reader(const uint8_t *data, size_t size)
{
    static struct gdb_reader reader;
    reader.state = GDB_BETWEEN;
    (void)read_all(&reader, data, size);
    struct text packet = {0};
    gdb_packet_frame(&packet, (const char *)data, size);
    enum gdb_arrival arrival = read_all(&reader, packet.bytes, packet.length);
    require(size > GDB_PACKET_SIZE ? arrival == GDB_TOO_LONG
                                   : arrival == GDB_PACKET && reader.length == size &&
                                         memcmp(reader.payload, data, size) == 0,
            "after any damage, the next packet arrives whole");
    text_free(&packet);
}

static struct simulation *open_simulation(void)
{
    static const struct scenario_overrides briefly = {.duration = "100us"};
    static const struct build_options options = {.engine = ENGINE_FIRMWARE};
    struct error error;
    struct scenario *scenario = scenario_load(SEED_IMAGE, &briefly, &error);
    struct program *program = scenario ? program_build(scenario, &options, &error) : NULL;
    struct simulation *simulation = program ? simulation_open(scenario, program, &error) : NULL;
    require(simulation != NULL, "the image opens");
    return simulation;
}

static void check_server(const char *data, size_t size)
{
    static struct simulation *simulation;
    simulation = simulation ? simulation : open_simulation();
    struct text packets = {0};
    for (size_t start = 0, end = 0; start < size; start = ++end) {
        while (end < size && data[end] != '\n') {
            end++;
        }
        gdb_packet_frame(&packets, data + start, end - start);
    }
    int input = memfd_create("packets", 0);
    int output = open("/dev/null", O_WRONLY);
    require(pwrite(input, text_string(&packets), packets.length, 0) >= 0, "the packets are stored");
    struct gdb_server *server = gdb_server_create(simulation, (struct run_driver){0});
    struct error error = {""};
    require(gdb_server_serve(server, input, output, &error) || *error.message,
            "an end has a cause");
    gdb_server_destroy(server);
    close(input);
    close(output);
    text_free(&packets);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_reader(data, size);
    if (size > 0 && data[size - 1] == '\n') { /* it is much slower than the reader */
        check_server((const char *)data, size);
    }
    return 0;
}
