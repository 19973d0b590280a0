ticklab_test(report_text SOURCES text_test.c LIBRARIES ticklab_report)
