void Gate_Open(void);

int main(void)
{
    Gate_Open();
    return 0;
}
