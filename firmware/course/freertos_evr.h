/* Keil's pack of FreeRTOS has this header for its Event Recorder, which ticklab does without. */
