/* The chip's register headers, for a project that includes one and does not have it. */
#ifndef SIM_INPUT_PROJECT_REGISTERS_H
#define SIM_INPUT_PROJECT_REGISTERS_H

enum register_style {
    REGISTERS_NONE,
    REGISTERS_TI,    /* GPIO_PORTF_DIR_R */
    REGISTERS_CMSIS, /* GPIOF->DIR */
};

enum register_style registers_style_of(const char *header_name);

/* The caller frees it. */
char *registers_header(enum register_style style);

#endif
