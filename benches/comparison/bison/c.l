/* The tokens of C99 after preprocessing. Tokens that the grammar treats alike share a kind. */

%option 8bit batch never-interactive noyywrap noinput nounput nodefault

DIGITS   [0-9]+
HEX      [0-9A-Fa-f]
EXPONENT [Ee][+-]?{DIGITS}
LONG     ll|LL|[Ll]
ESCAPE   \\(['"?\\abfnrtv0-7]|x{HEX}|u{HEX}{4}|U{HEX}{8})

%%

[ \t\n\r\f\v]+                 ;
"/*"([^*]|"*"+[^*/])*"*"+"/"   ;
"//".*|"#".*                   ;

typedef                        return TYPEDEF;
static                         return STATIC;
extern|auto|register|inline    return STORAGE;
const|restrict|volatile        return QUALIFIER;
void|char|short|int|long|float|double|signed|unsigned|_Bool|_Complex|_Imaginary  return BASIC_TYPE;
struct|union                   return STRUCT_OR_UNION;
enum                           return ENUM;
sizeof                         return SIZEOF;
case                           return CASE;
default                        return DEFAULT;
if                             return IF;
else                           return ELSE;
switch                         return SWITCH;
while                          return WHILE;
do                             return DO;
for                            return FOR;
goto                           return GOTO;
break|continue                 return JUMP;
return                         return RETURN;

[A-Za-z_][A-Za-z_0-9]*         { yylval = intern(yytext, yyleng); return IDENTIFIER; }

([1-9][0-9]*|0[0-7]*|0[Xx]{HEX}+)([Uu]{LONG}?|{LONG}[Uu]?)?           |
(([0-9]*\.{DIGITS}|{DIGITS}\.){EXPONENT}?|{DIGITS}{EXPONENT})[FfLl]?  |
0[Xx]({HEX}*\.{HEX}+|{HEX}+\.?)[Pp][+-]?{DIGITS}[FfLl]?               |
L?'([^'\\\n]|{ESCAPE})+'       return CONSTANT;
L?\"([^"\\\n]|{ESCAPE})*\"     return STRING;

"->"                           return ARROW;
"++"|"--"                      return STEP;
"<<"|">>"                      return SHIFT;
[<>]=?                         return ORDER;
[=!]=                          return EQUALITY;
"&&"                           return AND;
"||"                           return OR;
([-+*/%&^|]|"<<"|">>")=        return UPDATE;
"..."                          return ELLIPSIS;
[-+*/%&^|~!=?:;,.(){}\[\]]     return yytext[0];
.                              return YYUNDEF;
