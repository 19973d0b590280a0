/* The course hands every student the same support files, and ticklab has its own for them. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/armasm.h"
#include "sim/input/project/reader.h"
#include "sim/support/path.h"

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

static bool is_reset_handler(const char *name)
{
    return strcmp(name, "Reset_Handler") == 0 || strcmp(name, "ResetISR") == 0;
}

static bool assembly_is_startup(const char *text)
{
    struct armasm assembly = {0};
    armasm_read_file(&assembly, text);
    bool found = false;
    for (size_t i = 0; i < assembly.statements.count; i++) {
        found |= is_reset_handler(assembly.statements.items[i].label);
    }
    armasm_free(&assembly);
    return found;
}

/* It has the reset handler and no main, or it is CMSIS's system file, with only SystemInit and its
 * companion. */
static bool c_is_startup(const struct source *source)
{
    bool has_reset = false;
    bool has_other = false;
    for (size_t i = 0; i < source->declarations.count; i++) {
        const struct outline_declaration *found = &source->declarations.items[i];
        char *name = token_copy(found->name);
        has_reset |= found->body && is_reset_handler(name);
        has_other |= found->body && !found->static_word && strcmp(name, "SystemInit") != 0 &&
                     strcmp(name, "SystemCoreClockUpdate") != 0;
        free(name);
    }
    return has_reset ? !source_find_function(source, "main")
                     : !has_other && source_find_function(source, "SystemInit");
}

bool stock_is_startup(const char *path)
{
    struct error unreadable; /* which is said when the file is built */
    char *text = source_read_text(path, &unreadable);
    if (!text) {
        return false;
    }
    struct source *source = source_create(NULL, text);
    bool is_startup = manifest_is_assembly(path) ? assembly_is_startup(text) : c_is_startup(source);
    source_destroy(source);
    return is_startup;
}

bool stock_is_support(const char *path)
{
    static const char *const files[] = {"BSP.c",   "CortexM.c", "Profile.c",
                                        "Texas.c", "texas.o",   "texas.lib"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (strcasecmp(path_name(path), files[i]) == 0) {
            return true;
        }
    }
    return false;
}

const char *stock_header(const char *name)
{
    static const char *const headers[] = {"BSP.h", "CortexM.h", "Profile.h", "Texas.h", "UART0.h"};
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
    return addition ? string_format("no %.*s", (int)addition->length, addition->start) : NULL;
}
