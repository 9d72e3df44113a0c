# Each formula becomes MathML and a PDF. The depfiles make both follow changes to macros.tex too.
MATHPRESS ?= mathpress
FLAGS = --display --preamble macros.tex --deny-warnings --message-format short
FORMULAS = gaussian

all: $(FORMULAS:=.mml) $(FORMULAS:=.pdf)

%.mml: %.tex
	$(MATHPRESS) $(FLAGS) $< -o $@ --depfile $@.d

%.pdf: %.tex
	$(MATHPRESS) $(FLAGS) $< -o $@ --depfile $@.d

# Output is written even when it has errors, with each one marked. Without this, the next make would accept it.
.DELETE_ON_ERROR:
.PHONY: all
-include $(wildcard *.d)
