/* Structured exception handling. */
#pragma once

#include "ndc_crt.h"

#define EXCEPTION_EXECUTE_HANDLER 1
#define EXCEPTION_CONTINUE_SEARCH 0
#define EXCEPTION_CONTINUE_EXECUTION (-1)

#define GetExceptionCode _exception_code
#define GetExceptionInformation() ((struct _EXCEPTION_POINTERS *)_exception_info())
#define AbnormalTermination _abnormal_termination

NDC_CRT unsigned long _exception_code(void);
NDC_CRT void *_exception_info(void);
NDC_CRT int _abnormal_termination(void);
