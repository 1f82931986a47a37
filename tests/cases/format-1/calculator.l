/* Hover over a test, a token in one, or a rule. Every test here passes. */
%option noyywrap
%x COMMENT

DIGIT   [0-9]
NAME    [a-z][a-z0-9]*

%%
    /* A test above the first rule shows the tokens of the whole lexer. */
    /* match:  "if iffy 1..2" */
    /* reject: "x = 1 @" */

if                  { return 1; }
{NAME}              { return 2; }
    /* match:  "iffy" */
    /* reject: "if" */
{DIGIT}+/".."       { return 3; }
{DIGIT}+("."{DIGIT}*)? { return 3; }
    /* match:  "3.14" */
".."                |
[-+*/=()]           { return yytext[0] == '}' ? 0 : 4; }
"END"$              { return 0; }
    /* match:  "END\n" */
    /* reject: "END" */
[ \t\n]+            ;

"/*"                { BEGIN(COMMENT); }
<COMMENT>{
    "*/"            { BEGIN(INITIAL); }
    .|\n            ;
        /* match:  "*" */
}
%%
