#pragma once

// begin_wpp config
// FUNC TraceFrame(LEVEL, MSG, ...);
// end_wpp
