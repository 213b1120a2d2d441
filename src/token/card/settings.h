/* The card's capacities, each of which a build may define for itself. SMX_CARD_SMALL picks those
 * that suit a microcontroller. None of them changes what is stored. */
#ifndef SMX_TOKEN_CARD_SETTINGS_H
#define SMX_TOKEN_CARD_SETTINGS_H

#ifdef SMX_CARD_SMALL
#define SMX_CARD_SETTING(host, small) (small)
#else
#define SMX_CARD_SETTING(host, small) (host)
#endif

/* The data of one command, which the card reports as MaxApduDataLen. */
#ifndef SMX_CARD_MAX_DATA_LEN
#define SMX_CARD_MAX_DATA_LEN SMX_CARD_SETTING(65535, 2048)
#endif

/* The data of a whole chain, which bounds a certificate. */
#ifndef SMX_CARD_MAX_CHAIN_LEN
#define SMX_CARD_MAX_CHAIN_LEN SMX_CARD_SETTING(65535, 4096)
#endif

/* What one connection can have open at once. How many are stored depends on the store alone. */
#ifndef SMX_CARD_OPEN_APPLICATIONS
#define SMX_CARD_OPEN_APPLICATIONS SMX_CARD_SETTING(256, 4)
#endif
#ifndef SMX_CARD_OPEN_CONTAINERS
#define SMX_CARD_OPEN_CONTAINERS SMX_CARD_SETTING(16384, 8)
#endif

/* The data of an applet's command, and of its reply. */
#ifndef SMX_CARD_APPLET_DATA_LEN
#define SMX_CARD_APPLET_DATA_LEN SMX_CARD_SETTING(32767, 1024)
#endif

/* A load file with its DAP blocks, which waits in memory until all of it is verified. */
#ifndef SMX_CARD_LOAD_LEN
#define SMX_CARD_LOAD_LEN SMX_CARD_SETTING(262144, 4096)
#endif

/* The instances that can keep state on one connection. */
#ifndef SMX_CARD_APPLET_STATES
#define SMX_CARD_APPLET_STATES SMX_CARD_SETTING(32, 4)
#endif

/* 0 removes the commands that take or give private keys in clear, to verify algorithms. */
#ifndef SMX_CARD_VERIFICATION_COMMANDS
#define SMX_CARD_VERIFICATION_COMMANDS 1
#endif

/* 0 removes the private commands that decrypt with a container's key or import one in clear. */
#ifndef SMX_CARD_KEY_EXTENSIONS
#define SMX_CARD_KEY_EXTENSIONS 1
#endif

#endif
