#include "sim/input/project/stock.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "hw_model/chips/tm4c123/tm4c123.h"
#include "sim/input/project/reader.h"
#include "sim/support/path.h"

#define MIN_BSP_FUNCTIONS 20

/* What the replacements define, each with a space on either side. */
static const char supplied[] =
    " BSP_Accelerometer_Init BSP_Accelerometer_Input BSP_Button1_Init BSP_Button1_Input"
    " BSP_Button2_Init BSP_Button2_Input BSP_Buzzer_Init BSP_Buzzer_Set BSP_Clock_GetFreq"
    " BSP_Clock_InitFastest BSP_Delay1ms BSP_Joystick_Init BSP_Joystick_Input BSP_LCD_Color565"
    " BSP_LCD_DrawBitmap BSP_LCD_DrawChar BSP_LCD_DrawCharS BSP_LCD_DrawFastHLine"
    " BSP_LCD_DrawFastVLine BSP_LCD_DrawPixel BSP_LCD_DrawString BSP_LCD_Drawaxes BSP_LCD_FillRect"
    " BSP_LCD_FillScreen BSP_LCD_Init BSP_LCD_OutUDec BSP_LCD_OutUDec4 BSP_LCD_OutUDec5"
    " BSP_LCD_OutUFix2_1 BSP_LCD_OutUHex2 BSP_LCD_PlotIncrement BSP_LCD_PlotPoint BSP_LCD_SetCursor"
    " BSP_LCD_SwapColor BSP_LightSensor_End BSP_LightSensor_Init BSP_LightSensor_Input"
    " BSP_LightSensor_Start BSP_Microphone_Init BSP_Microphone_Input BSP_PeriodicTask_Init"
    " BSP_PeriodicTask_InitB BSP_PeriodicTask_InitC BSP_PeriodicTask_Restart BSP_PeriodicTask_Stop"
    " BSP_PeriodicTask_StopB BSP_PeriodicTask_StopC BSP_RGB_D_Init BSP_RGB_D_Set BSP_RGB_D_Toggle"
    " BSP_RGB_Init BSP_RGB_Set BSP_TempSensor_End BSP_TempSensor_Init BSP_TempSensor_Input"
    " BSP_TempSensor_Start BSP_Time_Get BSP_Time_Init"
    " WideTimer3A_Handler WideTimer4A_Handler WideTimer5A_Handler"
    " Clock_Delay1ms DisableInterrupts EnableInterrupts EndCritical StartCritical WaitForInterrupt"
    " Profile_Get Profile_Init"
    " TExaS_Grade TExaS_Init TExaS_Stop TExaS_Task0 TExaS_Task1 TExaS_Task2 TExaS_Task3 TExaS_Task4"
    " TExaS_Task5 TExaS_Task6 TIMER5A_Handler"
    " UART_InChar UART_Init UART_OutChar UART_OutString UART_OutUDec UART_OutUHex ";

bool stock_is_support(const char *name)
{
    static const char *const files[] = {"BSP.c",   "CortexM.c", "Profile.c",
                                        "Texas.c", "texas.o",   "texas.lib"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (strcasecmp(path_name(name), files[i]) == 0) {
            return true;
        }
    }
    return false;
}

const char *stock_header(const char *name)
{
    static const char *const headers[] = {"BSP.h",   "CortexM.h",  "Profile.h",       "Texas.h",
                                          "UART0.h", "core_cm4.h", "system_TM4C123.h"};
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        if (strcasecmp(name, headers[i]) == 0) {
            return headers[i];
        }
    }
    return NULL;
}

static bool is_supplied(const char *name)
{
    char *word = string_format(" %s ", name);
    bool found = strstr(supplied, word) != NULL;
    free(word);
    return found;
}

/* The course's BSP.c has some 70 functions, and any other project may have a bsp.c of its own. */
bool stock_is_the_courses(const char *path)
{
    struct error unreadable;
    struct source *source = source_read(path, &unreadable);
    size_t count = 0;
    for (size_t i = 0; source && i < source->declarations.count; i++) {
        char *name = token_copy(source->declarations.items[i].name);
        count += source->declarations.items[i].body && is_supplied(name);
        free(name);
    }
    if (source) {
        source_destroy(source);
    }
    return count >= (strcasecmp(path_name(path), "BSP.c") == 0 ? MIN_BSP_FUNCTIONS : 1);
}

bool stock_makes_a_lab(const char *name, const char *path)
{
    if (strcasecmp(path_name(name), "BSP.c") == 0) {
        return !path || stock_is_the_courses(path);
    }
    return stock_is_support(name) && !manifest_is_c(name);
}

/* A variable or a parameter may share a function's name, so only a call or an & counts. */
static bool calls(const struct source *source, const struct token *function)
{
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if (token->depth > 0 && token_equals(token, function) &&
            (token_is(token + 1, "(") || token_is(token - 1, "&"))) {
            return true;
        }
    }
    return false;
}

static bool imports(const struct source *source, const struct token *variable)
{
    for (size_t i = 0; i < source->declarations.count; i++) {
        const struct outline_declaration *declaration = &source->declarations.items[i];
        if (declaration->extern_word && token_equals(declaration->name, variable)) {
            return true;
        }
    }
    return false;
}

static bool is_needed(const struct project_reader *reader,
                      const struct outline_declaration *definition)
{
    char *name = token_copy(definition->name);
    bool wanted = definition->body && strstr(name, "_Handler");
    for (size_t i = 0; i < reader->sources.count && !wanted; i++) {
        wanted = (definition->body ? calls : imports)(reader->sources.items[i], definition->name);
    }
    wanted = wanted && !is_supplied(name) && !reader_find_function(reader, name);
    free(name);
    return wanted;
}

static const struct token *find_addition(const struct project_reader *reader,
                                         const struct source *support)
{
    for (size_t i = 0; i < support->declarations.count; i++) {
        const struct outline_declaration *found = &support->declarations.items[i];
        bool is_definition = found->body || (!found->parameters && !found->extern_word);
        if (is_definition && !found->static_word && is_needed(reader, found)) {
            return found->name;
        }
    }
    return NULL;
}

/* FNV-1a of the tokens from the name to the closing brace, so layout and comments do not count. */
static uint32_t digest_of(const struct outline_declaration *function)
{
    uint32_t digest = 2166136261U;
    for (const struct token *token = function->name, *end = token_closer(function->body);
         token != end; token++) {
        for (size_t i = 0; i < token->length; i++) {
            digest = (digest ^ (unsigned char)token->start[i]) * 16777619U;
        }
    }
    return digest;
}

static bool is_as_handed_out(const struct outline_declaration *function)
{
    /* The functions of BSP.c, CortexM.c and Profile.c, in the editions of 2016 and of EE445M. */
    static const uint32_t known[] = {
        0x0336DD9C, 0x0526058A, 0x05632176, 0x05B3AA60, 0x078A1563, 0x08D02015, 0x093DFEFC,
        0x0A921F0B, 0x0C2A829B, 0x10423387, 0x11276B42, 0x113E1ED8, 0x11A86ED8, 0x11BC3821,
        0x122FCB3E, 0x1BCAA470, 0x1F2763EB, 0x221958EC, 0x239D79FB, 0x27356DD7, 0x2905B8BA,
        0x298DE8AA, 0x29C59FD5, 0x2C3F7684, 0x344D9586, 0x346AA773, 0x38391963, 0x38B23258,
        0x39BC38A6, 0x39CEAFCA, 0x3CE7D676, 0x440D1D51, 0x461E64C7, 0x48E4A1D5, 0x4974AF47,
        0x4A45855E, 0x4A66122B, 0x4AE76CD2, 0x4FF690E2, 0x5277DFF2, 0x57D2497F, 0x57D6F55A,
        0x5B890513, 0x5D90BF45, 0x5DC81DDA, 0x5E41D4C2, 0x5FA8DB2D, 0x6134A706, 0x62B10ADE,
        0x636C2C4D, 0x656FA0EB, 0x676F5B9A, 0x68A76AFC, 0x6904A11F, 0x6B4F8336, 0x707E4968,
        0x7466CED0, 0x74C6A16E, 0x7B419969, 0x808479A4, 0x86D34CA0, 0x8808B62C, 0x8B735E98,
        0x92002B95, 0x9283ACB6, 0x93E4F6F8, 0x970B85FA, 0x9BC4478A, 0x9C5A0F1D, 0x9DC9BB63,
        0xA03EC9B5, 0xA4648B99, 0xA51EDB4B, 0xA760B3BB, 0xA991B9A7, 0xB10A93A5, 0xB402C5E9,
        0xB645AF00, 0xB96C1A76, 0xBDA2FBFD, 0xBE6996B0, 0xBEB4D654, 0xC20B06BD, 0xC29CD9B4,
        0xC469E9B7, 0xD0B3EAFE, 0xD3190C85, 0xD39CD37F, 0xD59AB06E, 0xD6940A0B, 0xDF602757,
        0xE385EF1A, 0xE3A8FAA0, 0xED123357, 0xED19C219, 0xEDE5ADAC, 0xEFD64BF1, 0xF1F250B0,
        0xF4ED7EDE, 0xF81C4317, 0xFB331F4A};
    uint32_t digest = digest_of(function);
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (known[i] == digest) {
            return true;
        }
    }
    return false;
}

/* The first function that the program may reach, and that is not as the course wrote it. */
static const struct token *find_edit(const struct project_reader *reader,
                                     const struct source *support)
{
    for (size_t i = 0; i < support->declarations.count; i++) {
        const struct outline_declaration *found = &support->declarations.items[i];
        if (found->body && !is_as_handed_out(found)) {
            char *name = token_copy(found->name);
            bool is_reached =
                found->static_word ||
                (is_supplied(name) && (stock_routes_any(name) || reader_uses(reader, name)));
            free(name);
            if (is_reached) {
                return found->name;
            }
        }
    }
    return NULL;
}

static bool has_moved_profile_pins(const struct project_reader *reader)
{
    static const char *const pins[] = {"0x40024008", "0x40024010", "0x40024020", "0x40025008",
                                       "0x40024004", "0x40006080", "0x40006200"};
    bool moved = false;
    for (size_t i = 0; i < COUNT_OF(pins); i++) {
        moved |= !reader_uses(reader, pins[i]);
    }
    return moved && reader_uses(reader, "PROFILE0");
}

char *stock_find_difference(const struct project_reader *reader, const struct source *support)
{
    if (source_find_function(support, "Profile_Init") && has_moved_profile_pins(reader)) {
        return string_copy("other pins");
    }
    const struct token *addition = find_addition(reader, support);
    if (addition) {
        return string_format("no %.*s", (int)addition->length, addition->start);
    }
    bool is_grader = source_find_function(support, "TExaS_Init"); /* each lab has its own */
    const struct token *edit = is_grader ? NULL : find_edit(reader, support);
    return edit ? string_format("another %.*s", (int)edit->length, edit->start) : NULL;
}

/* Is `name` one of the stems, which are separated by spaces, with a handler's ending? */
static bool is_handler_of(const char *stems, const char *name)
{
    const char *ending = strrchr(name, '_');
    if (!ending || (strcmp(ending, "_Handler") != 0 && strcmp(ending, "_IRQHandler") != 0)) {
        return false;
    }
    char *list = string_format(" %s ", stems);
    bool is = text_lists(list, name, (size_t)(ending - name));
    free(list);
    return is;
}

bool stock_routes(unsigned exception, const char *name)
{
    static const char *const of_the_core[] = {[2] = "NMI", "HardFault",     "MemManage",
                                              "BusFault",  "UsageFault",    [11] = "SVC SVCall",
                                              "DebugMon",  [14] = "PendSV", "SysTick"};
    if (exception < COUNT_OF(of_the_core)) {
        return of_the_core[exception] && is_handler_of(of_the_core[exception], name);
    }
    const struct chip_interrupt *interrupt = chip_interrupt_of(&tm4c123, exception);
    return interrupt &&
           is_handler_of(interrupt->handlers ? interrupt->handlers : interrupt->name, name);
}

bool stock_routes_any(const char *name)
{
    bool routes = false;
    for (unsigned exception = 0; strstr(name, "Handler") && exception <= UINT8_MAX && !routes;
         exception++) {
        routes = stock_routes(exception, name);
    }
    return routes;
}
