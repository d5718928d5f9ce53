/* An independent Modbus device for the tests: "tcp", or "rtu PORT". Prints its TCP port. */
#include <arpa/inet.h>
#include <errno.h>
#include <modbus/modbus.h>
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv) {
    int is_tcp = strcmp(argv[1], "tcp") == 0;
    modbus_t *line = is_tcp ? modbus_new_tcp("127.0.0.1", 0) : modbus_new_rtu(argv[2], 115200, 'N', 8, 1);
    modbus_mapping_t *map = modbus_mapping_new(0, 0, 200, 10);
    for (int n = 0; n < 200; n++) map->tab_registers[n] = 7 * n;
    map->tab_input_registers[2] = 0x77DA;
    map->tab_input_registers[3] = 0x41FB;
    modbus_set_slave(line, 17);
    struct sockaddr_in own = {0};
    socklen_t size = sizeof own;
    int listener = is_tcp ? modbus_tcp_listen(line, 1) : modbus_connect(line);
    if (listener < 0) return 1;
    if (is_tcp) getsockname(listener, (struct sockaddr *)&own, &size);
    printf("%d\n", ntohs(own.sin_port));
    fflush(stdout);
    if (is_tcp) modbus_tcp_accept(line, &listener);
    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
    for (int length; (length = modbus_receive(line, request)) >= 0 || errno == EMBBADCRC;)
        if (length > 0) modbus_reply(line, request, length, map);
    return 0;
}
