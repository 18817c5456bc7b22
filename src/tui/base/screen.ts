export const [ENTER_SCREEN, LEAVE_SCREEN, HOME] = ['\x1b[?1049h', '\x1b[?1049l', '\x1b[H'];
