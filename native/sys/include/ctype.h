#pragma once

#include "ndc_crt.h"

NDC_CRT int isdigit(int character);
NDC_CRT int islower(int character);
NDC_CRT int isprint(int character);
NDC_CRT int isspace(int character);
NDC_CRT int isupper(int character);
NDC_CRT int isxdigit(int character);
NDC_CRT int tolower(int character);
NDC_CRT int toupper(int character);
NDC_CRT wint_t towlower(wint_t character);
NDC_CRT wint_t towupper(wint_t character);
