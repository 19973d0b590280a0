/* Seven output pins for a logic analyzer. Each has an address of its own, at which a store changes
 * no other pin, so threads and handlers need no lock. Profile pin 3 is also the red LED. */
#ifndef PROFILE_H
#define PROFILE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Makes the pins outputs, all low. */
void Profile_Init(void);

/* The level of pin n in bit n. */
uint8_t Profile_Get(void);

#define PROFILE0          (*((volatile uint32_t *)0x40024008)) /* PE1 */
#define PROFILE0_BIT      0x02
#define Profile_Set0()    (PROFILE0 = PROFILE0_BIT)
#define Profile_Clear0()  (PROFILE0 = 0)
#define Profile_Toggle0() (PROFILE0 ^= PROFILE0_BIT)

#define PROFILE1          (*((volatile uint32_t *)0x40024010)) /* PE2 */
#define PROFILE1_BIT      0x04
#define Profile_Set1()    (PROFILE1 = PROFILE1_BIT)
#define Profile_Clear1()  (PROFILE1 = 0)
#define Profile_Toggle1() (PROFILE1 ^= PROFILE1_BIT)

#define PROFILE2          (*((volatile uint32_t *)0x40024020)) /* PE3 */
#define PROFILE2_BIT      0x08
#define Profile_Set2()    (PROFILE2 = PROFILE2_BIT)
#define Profile_Clear2()  (PROFILE2 = 0)
#define Profile_Toggle2() (PROFILE2 ^= PROFILE2_BIT)

#define PROFILE3          (*((volatile uint32_t *)0x40025008)) /* PF1 */
#define PROFILE3_BIT      0x02
#define Profile_Set3()    (PROFILE3 = PROFILE3_BIT)
#define Profile_Clear3()  (PROFILE3 = 0)
#define Profile_Toggle3() (PROFILE3 ^= PROFILE3_BIT)

#define PROFILE4          (*((volatile uint32_t *)0x40024004)) /* PE0 */
#define PROFILE4_BIT      0x01
#define Profile_Set4()    (PROFILE4 = PROFILE4_BIT)
#define Profile_Clear4()  (PROFILE4 = 0)
#define Profile_Toggle4() (PROFILE4 ^= PROFILE4_BIT)

#define PROFILE5          (*((volatile uint32_t *)0x40006080)) /* PC5 */
#define PROFILE5_BIT      0x20
#define Profile_Set5()    (PROFILE5 = PROFILE5_BIT)
#define Profile_Clear5()  (PROFILE5 = 0)
#define Profile_Toggle5() (PROFILE5 ^= PROFILE5_BIT)

#define PROFILE6          (*((volatile uint32_t *)0x40006200)) /* PC7 */
#define PROFILE6_BIT      0x80
#define Profile_Set6()    (PROFILE6 = PROFILE6_BIT)
#define Profile_Clear6()  (PROFILE6 = 0)
#define Profile_Toggle6() (PROFILE6 ^= PROFILE6_BIT)

#ifdef __cplusplus
}
#endif

#endif
