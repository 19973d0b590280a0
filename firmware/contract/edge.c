/* Lab 4's trigger on Button 1, which is PD6 and interrupt 3. */
#include "harness.h"

#define NVIC_EN0   0xE000E100U
#define NVIC_PEND0 0xE000E200U
#define NVIC_PRI0  0xE000E400U
#define PORTD_DIR  0x40007400U
#define PORTD_IS   0x40007404U
#define PORTD_IBE  0x40007408U
#define PORTD_IEV  0x4000740CU
#define PORTD_IM   0x40007410U
#define PORTD_ICR  0x4000741CU
#define PORTD_DEN  0x4000751CU
#define RCGCGPIO   0x400FE608U
#define PORTS_E_F  0x30U /* which the lab's profile pins are on */
#define BUTTON     0x40U
#define PORTD_IRQ  0x08U

static int32_t Presses;
static volatile uint32_t Signals;
static bool JudgesRestart;

void Check_EdgePriority(void)
{
    Check_Init();
    for (uint8_t priority = 0; priority < 7; priority++) {
        REGISTER(NVIC_PRI0) = 0;
        CLAIM("OS_EdgeTrigger_Init", "OS_EdgeTrigger_Init did not return");
        OS_EdgeTrigger_Init(&Presses, priority);
        CLAIM("OS_EdgeTrigger_Init",
              "OS_EdgeTrigger_Init was asked for priority %, and the interrupt has %; it belongs "
              "in bits 31 to 29 of NVIC_PRI0_R",
              priority, REGISTER(NVIC_PRI0) >> 29);
        EVIDENCE(CLAIM_WORD, NVIC_PRI0, 0);
        Check_Require(REGISTER(NVIC_PRI0) >> 29 == priority);
    }
    Check_Pass();
}

static void CountSignals(unsigned me)
{
    (void)me;
    for (;;) {
        OS_Wait(&Presses);
        Check_WaitUs(1);
        Signals++;
    }
}

/* The first register that is not as a falling edge on the button needs it; or 0. */
static uint32_t WrongSetting(void)
{
    static const struct {
        uint32_t address, bit, value;
    } settings[] = {{PORTD_DEN, BUTTON, BUTTON},     {PORTD_DIR, BUTTON, 0},
                    {PORTD_IS, BUTTON, 0},           {PORTD_IBE, BUTTON, 0},
                    {PORTD_IEV, BUTTON, 0},          {PORTD_IM, BUTTON, BUTTON},
                    {NVIC_EN0, PORTD_IRQ, PORTD_IRQ}};
    for (unsigned i = 0; i < sizeof settings / sizeof *settings; i++) {
        if ((REGISTER(settings[i].address) & settings[i].bit) != settings[i].value) {
            return settings[i].address;
        }
    }
    return 0;
}

static void AwaitMs(uint32_t ms)
{
    CLAIM("GPIOPortD_Handler", "no thread runs after a press; is the interrupt acknowledged?");
    while (Check_NowUs() < ms * 1000) {
        Check_Doze();
        Check_Yield();
    }
}

static void RequireSignals(uint32_t at_ms, uint32_t signals, const char *function, uint32_t suspect,
                           const char *text)
{
    AwaitMs(at_ms);
    CLAIM(function, text, Signals);
    EVIDENCE(suspect ? CLAIM_WORD : CLAIM_EFFECT, suspect, 0);
    Check_Require(Signals == signals);
}

/* The course's skeleton says to arm and then clear the flag, so a restart signals the bounce of the
 * press before. Only the check that gives advice minds that; the other restarts once more. */
static void RestartAfterBounce(void)
{
    bool is_pending = REGISTER(NVIC_PEND0) & PORTD_IRQ;
    OS_EdgeTrigger_Restart();
    AwaitMs(44);
    if (Signals == 3 && !JudgesRestart) {
        Signals = 2;
        OS_EdgeTrigger_Restart();
    }
    RequireSignals(
        48, 2, "OS_EdgeTrigger_Restart", is_pending ? NVIC_EN0 : PORTD_ICR,
        is_pending
            ? "OS_EdgeTrigger_Restart gave a signal for the bounce of the press before, which the "
              "NVIC had kept pending; clear it in NVIC_UNPEND0_R, or disarm with GPIO_PORTD_IM_R"
            : "OS_EdgeTrigger_Restart gave a signal for the bounce of the press before; clear the "
              "flag first, and then arm");
}

/* Counting from the end of OS_Init, ticklab holds the button down from 10 to 15 ms. Again from 30
 * to 35 ms, and that press bounces at both ends. And from 50 to 55 ms. */
static void OneSignalEach(unsigned me)
{
    uint32_t setting = WrongSetting();
    AwaitMs(8);
    CLAIM("OS_EdgeTrigger_Init", "there were % signals before the first press", Presses);
    EVIDENCE(CLAIM_WORD, setting, 0);
    Check_Require(Presses == 0);
    AwaitMs(11); /* the first press finds no thread waiting, and must count all the same */
    Check_Threads[Check_Next(me)].job = CountSignals;
    RequireSignals(13, 1, setting ? "OS_EdgeTrigger_Init" : "GPIOPortD_Handler", setting,
                   "a press gave % signals while the button was down, and not 1");
    RequireSignals(20, 1, "GPIOPortD_Handler", PORTD_IM,
                   "a press and its release gave % signals, and not 1");
    OS_EdgeTrigger_Restart();
    REQUIRE_UNMASKED(OS_EdgeTrigger_Restart);
    RequireSignals(28, 1, "OS_EdgeTrigger_Restart", PORTD_ICR,
                   "OS_EdgeTrigger_Restart gave a signal with no press");
    AwaitMs(40);
    RequireSignals(40, 2, Signals < 2 ? "OS_EdgeTrigger_Restart" : "GPIOPortD_Handler", PORTD_IM,
                   "two presses, of which the second bounced, gave % signals");
    RestartAfterBounce();
    RequireSignals(53, 3, "OS_EdgeTrigger_Restart", PORTD_IM,
                   "three presses, each after a restart, gave % signals");
    OS_EdgeTrigger_Restart();
    RequireSignals(60, 3, setting ? "OS_EdgeTrigger_Init" : "OS_EdgeTrigger_Restart", setting,
                   "after a restart while the button is down, its release gives a signal");
}

void Check_Edge(void)
{
    Check_Init();
    OS_InitSemaphore(&Presses, 0);

    OS_EdgeTrigger_Init(&Presses, 2);
    CLAIM("OS_EdgeTrigger_Init", "OS_EdgeTrigger_Init turns off the clocks of other ports");
    EVIDENCE(CLAIM_WORD, RCGCGPIO, 0);
    Check_Require((REGISTER(RCGCGPIO) & PORTS_E_F) == PORTS_E_F);
    Check_Yielding = true;
    Check_SliceUs = 200;
    Check_Launch(OneSignalEach);
}

void Check_EdgeRestart(void)
{
    JudgesRestart = true;
    Check_Edge();
}
