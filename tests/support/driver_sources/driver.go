// Go's regexp behind the protocol of ../drivers.py.
package main

import (
	"bufio"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"
)

func decoded(field string) string {
	data, _ := hex.DecodeString(field)
	return string(data)
}

func spans(text string, offsets []int) (found [][]int) {
	for at := 0; at < len(offsets); at += 2 {
		var span []int
		if offsets[at] >= 0 {
			start, end := text[:offsets[at]], text[:offsets[at+1]]
			span = []int{utf8.RuneCountInString(start), utf8.RuneCountInString(end)}
		}
		found = append(found, span)
	}
	return found
}

func answer(mode, flags, pattern string, texts []string) (found [][][]int) {
	if flags != "" {
		pattern = "(?" + flags + ")" + pattern
	}
	regex, err := regexp.Compile(pattern)
	if err != nil {
		return nil
	}
	if mode == "match" {
		regex = regexp.MustCompile(`\A(?:` + pattern + `)`)
	} else if mode == "fullmatch" {
		regex = regexp.MustCompile(`\A(?:` + pattern + `)\z`)
	}
	for _, field := range texts {
		text := decoded(field)
		offsets := regex.FindStringSubmatchIndex(text)
		if mode == "all" {
			offsets = nil
			for _, each := range regex.FindAllStringIndex(text, -1) {
				offsets = append(offsets, each...)
			}
		}
		found = append(found, spans(text, offsets))
	}
	return found
}

func main() {
	lines := bufio.NewScanner(os.Stdin)
	lines.Buffer(nil, 1<<28)
	for lines.Scan() {
		fields := strings.Split(lines.Text(), ",")
		told, _ := json.Marshal(answer(fields[0], fields[1], decoded(fields[2]), fields[3:]))
		fmt.Println(string(told))
	}
}
